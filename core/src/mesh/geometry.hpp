// Positions as glm vectors. Doubles, so that no product of finite floats overflows.
#pragma once

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>
#include <span>

#include "triorder/mesh.hpp"

namespace triorder {

inline glm::dvec3 to_glm(const Vec3& v) {
  return {v[0], v[1], v[2]};
}

inline glm::dvec3 to_glm(const Vec3d& v) {
  return {v[0], v[1], v[2]};
}

inline Vec3d to_vec3d(const glm::dvec3& v) {
  return {v.x, v.y, v.z};
}

inline Vec3 to_vec3(const glm::dvec3& v) {
  return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}

/// Twice the area times the normal, by counter-clockwise winding.
inline glm::dvec3 area_normal(const Vec3& a, const Vec3& b, const Vec3& c) {
  return glm::cross(to_glm(b) - to_glm(a), to_glm(c) - to_glm(a));
}

inline glm::dvec3 area_normal(std::span<const Vec3> positions, std::span<const Index> indices,
                              std::size_t triangle) {
  return area_normal(positions[indices[3 * triangle]], positions[indices[3 * triangle + 1]],
                     positions[indices[3 * triangle + 2]]);
}

/// The unit vector, or zero for zero.
inline glm::dvec3 unit_or_zero(const glm::dvec3& v) {
  const double length = glm::length(v);
  return length > 0 ? v / length : glm::dvec3(0);
}

struct Box {
  glm::dvec3 low{0};
  glm::dvec3 high{0};

  glm::dvec3 center() const { return (low + high) / 2.0; }
  double radius() const { return glm::length(high - low) / 2; }

  /// The position after the box's bounding sphere has been moved and scaled to the unit sphere.
  glm::dvec3 normalised(const Vec3& position) const {
    return (to_glm(position) - center()) / (radius() > 0 ? radius() : 1.0);
  }
};

inline Box bounding_box(std::span<const Vec3> positions) {
  if (positions.empty()) return {};
  Box box{to_glm(positions[0]), to_glm(positions[0])};
  for (const Vec3& position : positions) {
    box.low = glm::min(box.low, to_glm(position));
    box.high = glm::max(box.high, to_glm(position));
  }
  return box;
}

}  // namespace triorder
