// Cohen-Steiner, Alliez and Desbrun, Variational Shape Approximation (2004), with the L2,1 metric and the
// greedy start of Diaz-Gutierrez, Bhushan, Gopi and Pajarola (2005, section 4.1).
#include "mesh/normal_clusters.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <queue>
#include <tuple>

#include "mesh/geometry.hpp"
#include "support/basics.hpp"

namespace triorder {
namespace {

// Later rounds move few triangles.
constexpr int lloyd_rounds = 4;

struct Facet {
  glm::dvec3 normal{0};
  double area = 0;
};

double deviation(const Facet& facet, const glm::dvec3& normal) {
  return facet.area == 0 ? 0 : glm::dot(facet.normal - normal, facet.normal - normal);
}

void fit_normals(std::span<const Facet> facets, NormalClusters& clusters) {
  std::fill(clusters.normals.begin(), clusters.normals.end(), glm::dvec3(0));
  for (std::size_t t = 0; t < facets.size(); ++t) {
    clusters.normals[clusters.of_triangle[t]] += facets[t].area * facets[t].normal;
  }
  for (glm::dvec3& normal : clusters.normals) normal = unit_or_zero(normal);
}

NormalClusters grow_greedily(std::span<const Facet> facets, std::span<const Index> twins, double tolerance,
                             const Task& task) {
  const double limit = 2 - 2 * std::cos(tolerance);
  NormalClusters clusters{.of_triangle = std::vector<Index>(facets.size(), no_index)};
  std::vector<Index> members;
  std::size_t done = 0;
  for (Index seed = 0; seed < facets.size(); ++seed) {
    if (clusters.of_triangle[seed] != no_index) continue;
    const Index cluster = to_index(clusters.normals.size());
    clusters.normals.push_back(facets[seed].normal);
    clusters.of_triangle[seed] = cluster;
    members.assign(1, seed);
    for (std::size_t i = 0; i < members.size(); ++i) {
      task.tick(done++, facets.size());
      for (const Index twin : twins.subspan(3 * members[i], 3)) {
        if (twin == no_index || clusters.of_triangle[twin / 3] != no_index) continue;
        if (deviation(facets[twin / 3], facets[seed].normal) > limit) continue;
        clusters.of_triangle[twin / 3] = cluster;
        members.push_back(twin / 3);
      }
    }
  }
  return clusters;
}

// Each cluster's triangle that is most like it.
std::vector<Index> choose_seeds(std::span<const Facet> facets, const NormalClusters& clusters) {
  std::vector<Index> seeds(clusters.normals.size());
  std::vector<double> least(seeds.size(), std::numeric_limits<double>::infinity());
  for (Index t = 0; t < facets.size(); ++t) {
    const Index cluster = clusters.of_triangle[t];
    const glm::dvec3 difference = facets[t].normal - clusters.normals[cluster];
    if (glm::dot(difference, difference) >= least[cluster]) continue;
    least[cluster] = glm::dot(difference, difference);
    seeds[cluster] = t;
  }
  return seeds;
}

// All clusters grow again from their seeds at once, the best fit first.
void flood(std::span<const Facet> facets, std::span<const Index> twins, NormalClusters& clusters,
           const Task& task) {
  const std::vector<Index> seeds = choose_seeds(facets, clusters);
  std::fill(clusters.of_triangle.begin(), clusters.of_triangle.end(), no_index);
  using Claim = std::tuple<double, Index, Index>;  // Error, triangle, cluster.
  std::priority_queue<Claim, std::vector<Claim>, std::greater<>> claims;
  std::size_t done = 0;
  const auto claim_neighbours = [&](Index triangle, Index cluster) {
    task.tick(done++, facets.size());
    for (const Index twin : twins.subspan(3 * triangle, 3)) {
      if (twin == no_index || clusters.of_triangle[twin / 3] != no_index) continue;
      const Facet& facet = facets[twin / 3];
      claims.emplace(facet.area * deviation(facet, clusters.normals[cluster]), twin / 3, cluster);
    }
  };
  for (Index cluster = 0; cluster < seeds.size(); ++cluster) clusters.of_triangle[seeds[cluster]] = cluster;
  for (Index cluster = 0; cluster < seeds.size(); ++cluster) claim_neighbours(seeds[cluster], cluster);
  while (!claims.empty()) {
    const auto [error, triangle, cluster] = claims.top();
    claims.pop();
    if (clusters.of_triangle[triangle] != no_index) continue;
    clusters.of_triangle[triangle] = cluster;
    claim_neighbours(triangle, cluster);
  }
}

}  // namespace

NormalClusters cluster_normals(const Mesh& mesh, std::span<const Index> twins, double tolerance,
                               const Task& task) {
  std::vector<Facet> facets(mesh.triangle_count());
  for (std::size_t t = 0; t < facets.size(); ++t) {
    const glm::dvec3 normal = area_normal(mesh.positions, mesh.indices, t);
    facets[t] = {unit_or_zero(normal), glm::length(normal) / 2};
  }
  const auto round_task = [&](int round) {
    return task.slice(ratio(round, lloyd_rounds + 1), ratio(round + 1, lloyd_rounds + 1));
  };
  NormalClusters clusters = grow_greedily(facets, twins, tolerance, round_task(0));
  fit_normals(facets, clusters);
  for (int round = 1; round <= lloyd_rounds; ++round) {
    flood(facets, twins, clusters, round_task(round));
    fit_normals(facets, clusters);
  }
  return clusters;
}

}  // namespace triorder
