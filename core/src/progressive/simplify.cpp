// Decimation by vertex removal (Schroeder, Zarge and Lorensen, Decimation of Triangle Meshes, 1992). The
// error of a removal is the volume between the surface before and after it. Each hole gets the best of all
// its triangulations, by dynamic programming over the chords of its rim.
// Making update records, by removing one vertex at a time.
#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>

#include "mesh/build.hpp"
#include "mesh/geometry.hpp"
#include "progressive/records.hpp"

namespace triorder {
namespace {

// Filling is cubic in the rim, so a vertex with more neighbours waits until some of them have gone.
constexpr Index largest_rim = 32;

// The edges of a vertex with more triangles are looked up from their other ends.
constexpr Index largest_searched = 64;

// Cosines. A new triangle leans at most 78 degrees from its hole's normal, and meets the triangle across the
// rim at a bend of at most 120 degrees, unless the bend there was sharper before.
constexpr double least_facing = 0.2;
constexpr double sharpest_bend = -0.5;

// Of a triangle: twice its area over the sum of its squared edges. An equilateral one has 0.29.
constexpr double least_fullness = 1e-5;

// What large and thin triangles cost beside the error: when a hole's triangulation is chosen, and, only to
// settle ties in flat regions, when the next vertex is.
constexpr double shape_weight = 1e-3;
constexpr double tie_weight = 1e-6;

constexpr double impossible = std::numeric_limits<double>::infinity();

class HoleFiller {
 public:
  HoleFiller(std::span<const Vec3> positions, Surface& surface) : positions_(positions), surface_(surface) {}

  // Finds the best filling of the vertex's hole and returns its error, or `impossible`.
  double plan(Index vertex) {
    if (surface_.valence(vertex) > largest_rim || surface_.find_star(vertex, star_) != nullptr) {
      return impossible;
    }
    measure_rim(vertex);
    survey_surroundings(vertex);
    const Index size = to_index(star_.rim.size());
    for (Index length = 2; length < size; ++length) {
      for (Index first = 0; first + length < size; ++first) solve(first, first + length);
    }
    const Patch& whole = patches_[0][size - 1];
    return whole.volume + tie_weight * whole.shape;
  }

  // Carries out the last plan.
  std::span<const Corners> fill() {
    filling_.clear();
    collect(0, to_index(star_.rim.size() - 1));
    surface_.fill_hole(star_, filling_);
    return filling_;
  }

  std::span<const Index> rim() const { return star_.rim; }

 private:
  // The best triangulation of the rim between the ends of a chord.
  struct Patch {
    double volume = 0;  // Times six.
    double shape = 0;
    Index apex = 0;

    double cost() const { return volume + shape_weight * shape; }
  };

  // A rim vertex, and the rim's edge that starts there.
  struct RimPoint {
    glm::dvec3 offset;  // From the vertex that goes.
    glm::dvec3 inner;   // The unit normals on the two sides of the edge, or zero.
    glm::dvec3 outer;
    std::uint32_t joined;  // A bit for each rim vertex to which it has an edge.
    bool searched;
  };

  Index after(Index place) const { return place + 1 == star_.rim.size() ? 0 : place + 1; }

  void measure_rim(Index vertex) {
    for (Index i = 0; i < star_.rim.size(); ++i) {
      points_[i] = {.offset = to_glm(positions_[star_.rim[i]]) - to_glm(positions_[vertex]),
                    .searched = surface_.valence(star_.rim[i]) <= largest_searched};
    }
    normal_ = glm::dvec3(0);
    for (Index i = 0; i < star_.rim.size(); ++i) {
      const glm::dvec3 normal = glm::cross(points_[i].offset, points_[after(i)].offset);
      normal_ += normal;
      points_[i].inner = unit_or_zero(normal);
    }
    normal_ = unit_or_zero(normal_);
  }

  void survey_surroundings(Index vertex) {
    const std::span<const Index> indices = surface_.indices();
    for (Index i = 0; i < star_.rim.size(); ++i) {
      if (!points_[i].searched) continue;
      surface_.for_each_corner(star_.rim[i], [&](Index h) {
        const Index next = indices[next_corner(h)];
        const Index previous = indices[previous_corner(h)];
        if (next == vertex || previous == vertex) return;
        const Index to = surface_.rim_place(star_, next);
        const Index from = surface_.rim_place(star_, previous);
        if (to != no_index) points_[i].joined |= 1U << to;
        if (from != no_index) points_[i].joined |= 1U << from;
        const auto outer = [&] { return unit_or_zero(area_normal(positions_, indices, h / 3)); };
        if (from == after(i)) points_[i].outer = outer();
        if (to != no_index && after(to) == i && !points_[to].searched) points_[to].outer = outer();
      });
    }
  }

  // A chord that is an edge already would get four triangles.
  bool is_free_chord(Index a, Index b) const {
    return (points_[a].searched || points_[b].searched) && (points_[a].joined >> b & 1) == 0 &&
           (points_[b].joined >> a & 1) == 0;
  }

  bool folds(Index from, Index to, const glm::dvec3& normal) const {
    if (after(from) != to) return false;
    const RimPoint& edge = points_[from];
    return glm::dot(normal, edge.outer) <= std::min(sharpest_bend, glm::dot(edge.inner, edge.outer) + 1e-9);
  }

  void solve(Index first, Index last) {
    Patch& best = patches_[first][last] = {.volume = impossible};
    if (after(last) != first && !is_free_chord(first, last)) return;
    const glm::dvec3 base = points_[last].offset - points_[first].offset;
    for (Index apex = first + 1; apex < last; ++apex) {
      const Patch& left = patches_[first][apex];
      const Patch& right = patches_[apex][last];
      if (left.cost() + right.cost() >= best.cost()) continue;
      const glm::dvec3 side = points_[apex].offset - points_[first].offset;
      const glm::dvec3 normal = glm::cross(side, base);
      const double area = glm::length(normal);
      const double edges = glm::dot(base, base) + glm::dot(side, side) + glm::dot(base - side, base - side);
      // Triangles that all face one way cannot overlap, seen from there.
      if (area <= least_fullness * edges || glm::dot(normal, normal_) < least_facing * area) continue;
      const Patch patch{left.volume + right.volume + std::abs(glm::dot(normal, points_[first].offset)),
                        left.shape + right.shape + edges * std::sqrt(edges) * edges / area, apex};
      if (patch.cost() >= best.cost()) continue;
      const glm::dvec3 unit = normal / area;
      if (!folds(first, apex, unit) && !folds(apex, last, unit) && !folds(last, first, unit)) best = patch;
    }
  }

  void collect(Index first, Index last) {
    if (last - first < 2) return;
    const Index apex = patches_[first][last].apex;
    filling_.push_back({star_.rim[first], star_.rim[apex], star_.rim[last]});
    collect(first, apex);
    collect(apex, last);
  }

  std::span<const Vec3> positions_;
  Surface& surface_;
  Star star_;
  glm::dvec3 normal_{0};
  std::array<RimPoint, largest_rim> points_{};
  std::array<std::array<Patch, largest_rim>, largest_rim> patches_{};
  std::vector<Corners> filling_;
};

}  // namespace

Records simplify(const Mesh& mesh, const Progress& progress) {
  check_mesh(mesh);
  const Task task(progress);
  Surface surface(mesh);
  HoleFiller filler(mesh.positions, surface);
  Records records;

  // An entry counts only while it agrees with `errors`.
  using Entry = std::pair<double, Index>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::vector<double> errors(mesh.vertex_count(), impossible);
  std::size_t plans = 0;
  const auto replan = [&](Index vertex) {
    if (plans++ % 1024 == 0) task.report(records.size(), mesh.vertex_count());
    const double error = filler.plan(vertex);
    if (error == errors[vertex]) return false;
    errors[vertex] = error;
    if (error != impossible) queue.emplace(error, vertex);
    return true;
  };

  // A removal can also change what is allowed one vertex further out. So a plan is made again before it is
  // carried out, and all of them before giving up.
  std::vector<Index> rim;
  for (std::size_t before = no_index; records.size() != before;) {
    before = records.size();
    for (Index vertex = 0; vertex < mesh.vertex_count(); ++vertex) replan(vertex);
    for (std::size_t popped = 0; !queue.empty(); ++popped) {
      if (popped % 65536 == 0) task.report(records.size(), mesh.vertex_count());
      const auto [error, vertex] = queue.top();
      queue.pop();
      if (error != errors[vertex] || replan(vertex)) continue;
      records.add(vertex, filler.fill());
      errors[vertex] = impossible;
      rim.assign(filler.rim().begin(), filler.rim().end());
      for (const Index neighbour : rim) replan(neighbour);
    }
  }
  return records;
}

}  // namespace triorder
