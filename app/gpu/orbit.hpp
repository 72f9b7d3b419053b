// The benchmark's camera, round a model that has been scaled to the unit sphere.
#pragma once

#include <algorithm>
#include <cmath>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <numbers>

namespace triorder::app {

inline constexpr double orbit_radius = 3;

/// Across the shorter side. It just holds the unit sphere from the orbit.
inline constexpr double half_view_angle = std::numbers::pi / 9;

/// On a horizontal circle, starting on the z axis.
inline glm::dvec3 orbit_eye(unsigned view, unsigned views) {
  const double angle = 2 * std::numbers::pi * view / views;
  return orbit_radius * glm::dvec3(std::sin(angle), 0, std::cos(angle));
}

inline glm::dmat4 projection(double aspect, double nearest, double farthest) {
  const double half_height = std::tan(half_view_angle) / std::min(1.0, aspect);
  return glm::perspective(2 * std::atan(half_height), aspect, nearest, farthest);
}

inline glm::dmat4 orbit_camera(const glm::dvec3& eye, double aspect) {
  return projection(aspect, 1.5, 4.5) * glm::lookAt(eye, glm::dvec3(0), glm::dvec3(0, 1, 0));
}

}  // namespace triorder::app
