// Single strips under constraints (Diaz-Gutierrez, Bhushan, Gopi and Pajarola, Constrained Strip Generation
// and Management for Efficient Interactive 3D Rendering, 2005): weigh the edges, match, merge the loops.
#include "triorder/single_strip.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "mesh/adjacency.hpp"
#include "mesh/build.hpp"
#include "orderings/ordering.hpp"
#include "strips/dual_matching.hpp"
#include "strips/edge_weights.hpp"
#include "strips/merge_loops.hpp"

namespace triorder {
namespace {

// The fractions of the task at which the stages end.
constexpr double clustered = 0.2;
constexpr double weighed = 0.25;
constexpr double matched = 0.9;

std::vector<Index> part_twins(const Mesh& part, const PartJob& job) {
  std::vector<Index> twins = twin_edges(part.indices, part.vertex_count());
  job.task.report(0);
  return twins;
}

// `clusters` has a label for each triangle of the part, or none.
Sequence weighted_strips(const Mesh& part, const PartJob& job, std::vector<Index> twins,
                         std::vector<float> weights, std::span<const Index> clusters = {}) {
  const auto split_cost = static_cast<float>(job.number("split-cost"));
  std::vector<std::uint8_t> linked =
      link_triangles(twins, weights, {.split_cost = split_cost}, job.task.slice(weighed, matched));
  Sequence sequence = merge_loops({part.indices, std::move(twins), std::move(weights), std::move(linked)},
                                  part.vertex_count(), split_cost, job.task.slice(matched, 1));
  if (!clusters.empty()) {
    Labels& labels = sequence.labels.emplace_back(Labels{.name = "Normal cluster"});
    for (const Index triangle : sequence.faces) labels.values.push_back(clusters[triangle]);
  }
  const std::vector<Index> faces = triangle_faces(part);
  for (Index& face : sequence.faces) face = faces[face];
  return sequence;
}

std::vector<float> cache_weights(const Mesh& part, const PartJob& job, std::span<const Index> twins) {
  const Task task = job.task.slice(clustered, weighed);
  return job.choice("cache-weights") == "tree" ? tree_weights(part, twins, task)
                                               : fan_weights(part, job.options.seed, task);
}

Sequence culling_strips(const Mesh& part, const PartJob& job, float cull_share) {
  std::vector<Index> twins = part_twins(part, job);
  const double tolerance = job.number("normal-tolerance") * std::numbers::pi / 180;
  const NormalClusters clusters = cluster_normals(part, twins, tolerance, job.task.slice(0, clustered));
  std::vector<float> weights = cluster_weights(clusters, twins);
  if (cull_share < 1) {
    const std::vector<float> for_cache = cache_weights(part, job, twins);
    for (std::size_t h = 0; h < weights.size(); ++h)
      weights[h] = std::lerp(for_cache[h], weights[h], cull_share);
  }
  return weighted_strips(part, job, std::move(twins), std::move(weights), clusters.of_triangle);
}

Sequence order_unweighted(const Mesh& part, const PartJob& job) {
  return weighted_strips(part, job, part_twins(part, job), std::vector<float>(part.indices.size()));
}

Sequence order_for_cache(const Mesh& part, const PartJob& job) {
  std::vector<Index> twins = part_twins(part, job);
  std::vector<float> weights = cache_weights(part, job, twins);
  return weighted_strips(part, job, std::move(twins), std::move(weights));
}

Sequence order_for_culling(const Mesh& part, const PartJob& job) {
  return culling_strips(part, job, 1);
}

Sequence order_for_both(const Mesh& part, const PartJob& job) {
  return culling_strips(part, job, static_cast<float>(job.number("hybrid-mix")));
}

Setting split_cost_setting() {
  return {.name = "split-cost",
          .help = "What adding a vertex costs a single strip, where an edge weighs up to 1; the paper has 0",
          .default_value = "4",
          .min = 0,
          .max = 20};
}

Setting cache_weights_setting() {
  return {.name = "cache-weights",
          .help = "What a single strip winds round: chosen vertices, or the paper's breadth-first tree",
          .default_value = "fans",
          .choices = {"fans", "tree"}};
}

Setting tolerance_setting() {
  return {.name = "normal-tolerance",
          .help = "How far, in degrees, a normal may lie from the first of its cluster",
          .default_value = "15",
          .min = 1,
          .max = 90};
}

}  // namespace

Ordering single_strip_ordering() {
  return {{.name = "single-strip",
           .group = group::single_strip,
           .summary = "One strip through each piece, from a perfect matching and a few added vertices "
                      "(Diaz-Gutierrez, Bhushan, Gopi and Pajarola).",
           .settings = {split_cost_setting()}},
          order_unweighted};
}

Ordering single_strip_cache_ordering() {
  return {{.name = "single-strip-cache",
           .group = group::single_strip,
           .summary = "A single strip that turns tightly round many vertices, for a cache of any size.",
           .settings = {cache_weights_setting(), split_cost_setting()}},
          order_for_cache};
}

Ordering single_strip_cull_ordering() {
  return {{.name = "single-strip-cull",
           .group = group::single_strip,
           .summary = "A single strip that stays among triangles that face the same way, so that long "
                      "stretches can be culled at once.",
           .settings = {tolerance_setting(), split_cost_setting()}},
          order_for_culling};
}

Ordering single_strip_hybrid_ordering() {
  return {{.name = "single-strip-hybrid",
           .group = group::single_strip,
           .summary = "A single strip under a mix of the weights for the cache and for culling.",
           .settings = {{.name = "hybrid-mix",
                         .help = "From 0, all for the cache, to 1, all for culling",
                         .default_value = "0.75",
                         .min = 0,
                         .max = 1},
                        cache_weights_setting(),
                        tolerance_setting(),
                        split_cost_setting()}},
          order_for_both};
}

Sequence single_strip(const Mesh& mesh, std::span<const float> edge_weights, const OrderOptions& options) {
  if (edge_weights.size() != mesh.indices.size()) {
    throw std::invalid_argument(fmt::format("{} edge weights for {} indices: give one for each",
                                            edge_weights.size(), mesh.indices.size()));
  }
  for (std::size_t h = 0; h < edge_weights.size(); ++h) {
    if (!std::isfinite(edge_weights[h]))
      throw std::invalid_argument(fmt::format("edge weight {} is not finite", h));
  }
  Ordering ordering = single_strip_ordering();
  ordering.order_part = [edge_weights](const Mesh& part, const PartJob& job) {
    const auto given = edge_weights.subspan(3 * job.first_triangle, part.indices.size());
    std::vector<Index> twins = part_twins(part, job);
    // Only edges that a strip can cross set the scale.
    const auto both_sides = [&](Index h) { return double{given[h]} + given[twins[h]]; };
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (Index h = 0; h < twins.size(); ++h) {
      if (twins[h] == no_index) continue;
      low = std::min(low, both_sides(h));
      high = std::max(high, both_sides(h));
    }
    std::vector<float> weights(twins.size());
    for (Index h = 0; h < twins.size(); ++h) {
      if (twins[h] != no_index) weights[h] = static_cast<float>(ratio(both_sides(h) - low, high - low));
    }
    return weighted_strips(part, job, std::move(twins), std::move(weights));
  };
  return order(mesh, ordering, options);
}

}  // namespace triorder
