// Diaz-Gutierrez, Bhushan, Gopi and Pajarola, Constrained Strip Generation and Management for Efficient
// Interactive 3D Rendering (2005). The spheres are ours: a cone alone is right only for an eye at infinity.
#include <algorithm>
#include <cassert>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "cull/segments.hpp"
#include "mesh/build.hpp"
#include "mesh/geometry.hpp"
#include "support/task.hpp"
#include "triorder/cull.hpp"

namespace triorder {
namespace {

// Every cone and sphere is grown by this much, far more than rounding can take from the test.
constexpr double margin = 1e-6;
constexpr double right_angle = std::numbers::pi / 2;
// About 15 degrees. Turns well under this hardly move a cut.
constexpr double smooth_turn = 0.25;

struct Cone {
  glm::dvec3 axis{0};
  double spread = right_angle;
};

struct Sphere {
  glm::dvec3 center{0};
  double radius = 0;
};

struct Bounds {
  Cone cone;
  Sphere sphere;
};

double angle_between(const glm::dvec3& a, const glm::dvec3& b) {
  return std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b));
}

// Nearly the narrowest cone, by stepping toward the farthest normal (Badoiu and Clarkson, 2003).
Cone enclose(std::span<const glm::dvec3> normals) {
  constexpr int steps = 12;
  if (normals.empty()) return {};
  glm::dvec3 sum = normals[0];
  Cone best;
  double best_cosine = 0;
  for (int step = 0; step < steps; ++step) {
    const glm::dvec3 axis = unit_or_zero(sum);
    const glm::dvec3 farthest = *std::min_element(
        normals.begin(), normals.end(),
        [&](const glm::dvec3& a, const glm::dvec3& b) { return glm::dot(a, axis) < glm::dot(b, axis); });
    if (glm::dot(farthest, axis) > best_cosine) {
      best_cosine = glm::dot(farthest, axis);
      best.axis = axis;
    }
    // The first normal was an arbitrary start, and is dropped.
    sum = step == 0 ? farthest : sum + farthest;
  }
  best.spread = std::acos(std::min(best_cosine, 1.0)) + margin;
  return best;
}

Cone enclose(const Cone& a, const Cone& b) {
  if (std::max(a.spread, b.spread) >= right_angle) return {};
  const double apart = angle_between(a.axis, b.axis);
  const double turn = std::clamp((apart + b.spread - a.spread) / 2, 0.0, apart);
  const glm::dvec3 axis =
      apart < margin ? a.axis : unit_or_zero(std::sin(apart - turn) * a.axis + std::sin(turn) * b.axis);
  if (axis == glm::dvec3(0)) return {};
  return {axis,
          std::max(angle_between(axis, a.axis) + a.spread, angle_between(axis, b.axis) + b.spread) + margin};
}

Sphere enclose(const Sphere& a, const Sphere& b) {
  const double apart = glm::distance(a.center, b.center);
  const double shift = std::clamp((apart + b.radius - a.radius) / 2, 0.0, apart);
  const glm::dvec3 center = a.center + shift * unit_or_zero(b.center - a.center);
  const double radius =
      std::max(glm::distance(center, a.center) + a.radius, glm::distance(center, b.center) + b.radius);
  return {center, radius * (1 + margin)};
}

// A cone of 90 degrees or more decides nothing, and so stands for every direction.
[[maybe_unused]] bool contains(const Cone& outer, const Cone& inner) {
  return outer.spread >= right_angle || angle_between(outer.axis, inner.axis) + inner.spread <= outer.spread;
}

[[maybe_unused]] bool contains(const Bounds& outer, const Bounds& inner) {
  const double reach = glm::distance(outer.sphere.center, inner.sphere.center) + inner.sphere.radius;
  return reach <= outer.sphere.radius && contains(outer.cone, inner.cone);
}

// How far each triangle's unit normal lies from that of the one before.
std::vector<float> normal_turns(const Mesh& mesh) {
  std::vector<float> turns(mesh.triangle_count());
  glm::dvec3 before(0);
  for (std::size_t t = 0; t < turns.size(); ++t) {
    const glm::dvec3 normal = unit_or_zero(area_normal(mesh.positions, mesh.indices, t));
    turns[t] = static_cast<float>(glm::distance(before, normal));
    before = normal;
  }
  return turns;
}

struct TreeBuilder {
  const Mesh& mesh;
  Index smallest_segment;
  const Task& task;
  std::vector<Segment>& segments;
  std::vector<float> turns;
  std::vector<glm::dvec3> normals;

  // The size of the first child. A cut where the normal jumps gives both children narrow cones; on a smooth
  // surface the middle wins. Neither child is under an eighth, which bounds the depth.
  Index best_cut(TriangleRange range) const {
    const Index least = (range.count + 7) / 8;
    Index best = least;
    double best_score = 0;
    for (Index size = least; size <= range.count - least; ++size) {
      const double score = (turns[range.first + size] + smooth_turn) * size * (range.count - size);
      if (score <= best_score) continue;
      best_score = score;
      best = size;
    }
    return best;
  }

  Bounds leaf_bounds(TriangleRange range, const Part& part) {
    normals.clear();
    for (Index t = range.first; t < range.end(); ++t) {
      task.tick(t, mesh.triangle_count());
      const glm::dvec3 normal = unit_or_zero(area_normal(mesh.positions, mesh.indices, t));
      if (normal != glm::dvec3(0)) normals.push_back(part.clockwise ? -normal : normal);
    }
    const Cone cone = enclose(normals);
    assert(
        std::ranges::all_of(normals, [&](const glm::dvec3& normal) { return contains(cone, {normal, 0}); }));

    const std::vector<Vec3>& positions = mesh.positions;
    const auto corners = std::span(mesh.indices).subspan(3 * range.first, 3 * range.count);
    Box box{to_glm(positions[corners[0]]), to_glm(positions[corners[0]])};
    for (const Index v : corners) {
      box = {glm::min(box.low, to_glm(positions[v])), glm::max(box.high, to_glm(positions[v]))};
    }
    double radius = 0;
    for (const Index v : corners)
      radius = std::max(radius, glm::distance(box.center(), to_glm(positions[v])));
    return {cone, {box.center(), radius * (1 + margin)}};
  }

  Bounds add(TriangleRange range, Index parent, const Part& part) {
    assert(range.count > 0);
    const Index self = to_index(segments.size());
    segments.push_back({.triangles = range, .parent = parent});
    Bounds bounds;
    if (range.count <= smallest_segment) {
      bounds = leaf_bounds(range, part);
    } else {
      const Index half = best_cut(range);
      assert(half > 0 && half < range.count &&
             8 * std::size_t{std::min(half, range.count - half)} >= range.count);
      const Bounds first = add({range.first, half}, self, part);
      segments[self].second_child = to_index(segments.size());
      const Bounds second = add({range.first + half, range.count - half}, self, part);
      bounds = {enclose(first.cone, second.cone), enclose(first.sphere, second.sphere)};
      assert(contains(bounds, first) && contains(bounds, second) && "what a parent decides, its children do");
    }
    Segment& segment = segments[self];
    segment.center = bounds.sphere.center;
    segment.radius = bounds.sphere.radius;
    if (bounds.cone.spread < right_angle) {
      segment.axis = bounds.cone.axis;
      segment.cos_spread = std::cos(bounds.cone.spread);
      segment.sin_spread = std::sin(bounds.cone.spread);
    }
    return bounds;
  }
};

}  // namespace

SegmentTree::SegmentTree(const Mesh& drawn, Index smallest_segment, const Progress& progress) {
  if (smallest_segment == 0) throw std::invalid_argument("the smallest segment has at least one triangle");
  check_mesh(drawn);
  const Task task(progress);
  Nodes nodes;
  TreeBuilder builder{drawn, smallest_segment, task, nodes.segments, normal_turns(drawn)};
  for (const Part& part : drawn.parts) {
    const Index first = to_index(drawn.first_triangle(part.first_face));
    const Index end = to_index(drawn.first_triangle(part.first_face + part.face_count));
    nodes.roots.push_back(to_index(nodes.segments.size()));
    builder.add({first, end - first}, no_index, part);
  }
  nodes_ = std::make_shared<const Nodes>(std::move(nodes));
}

}  // namespace triorder
