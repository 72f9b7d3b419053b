// An orbiting camera round a model that has been scaled by its framing_box.
#pragma once

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "gpu/orbit.hpp"

namespace triorder::app {

/// A new one fits the model, in a three-quarter view.
class Camera {
 public:
  /// For a flat drawing.
  static Camera from_the_front() {
    Camera camera;
    camera.yaw_ = camera.pitch_ = 0;
    return camera;
  }

  /// Drags are in heights of the view.
  void orbit(double right, double down) {
    yaw_ -= 3.5 * right;
    pitch_ = std::clamp(pitch_ + 3.5 * down, -steepest, steepest);
  }

  void pan(double right, double down) {
    const glm::dmat4 axes = glm::transpose(view());
    target_ += 0.73 * distance_ * (down * glm::dvec3(axes[1]) - right * glm::dvec3(axes[0]));
  }

  void zoom(double steps) { set_distance(distance_ * std::pow(0.88, steps)); }

  /// Fills the view with a sphere, from the same side as before.
  void frame(const glm::dvec3& center, double radius) {
    target_ = center;
    set_distance(radius / std::sin(half_view_angle));
  }

  /// Moves only if the point nears the edge of the view, or its surface turns away. `normal` is a unit or
  /// zero.
  void keep_in_view(const glm::dvec3& point, const glm::dvec3& normal) {
    if (glm::distance(point, target_) > 0.22 * distance_) target_ = point;
    if (normal == glm::dvec3(0) || glm::dot(normal, eye() - target_) > 0.55 * distance_) return;
    yaw_ = std::atan2(normal.x, normal.z);
    pitch_ = std::clamp(std::asin(std::clamp(normal.y, -1.0, 1.0)), -steepest, steepest);
  }

  /// Goes to where both the model and the place that it was seen from are in a view of this shape.
  void step_aside(double aspect) {
    const glm::dvec3 before = eye();
    const double span = glm::length(before);
    target_ = 0.38 * before;
    yaw_ += 1.85;
    pitch_ = 0.15;
    set_distance(std::max(1.3 + 0.42 * std::abs(before.y), (1 + 0.5 * span) / std::max(aspect, 1.0)) /
                 std::tan(half_view_angle));
  }

  glm::dvec3 eye() const {
    return target_ + distance_ * glm::dvec3(std::cos(pitch_) * std::sin(yaw_), std::sin(pitch_),
                                            std::cos(pitch_) * std::cos(yaw_));
  }

  glm::dmat4 view() const { return glm::lookAt(eye(), target_, glm::dvec3(0, 1, 0)); }

  glm::dmat4 lens(double aspect) const {
    const double reach = glm::length(target_) + 2.1;
    return projection(aspect, std::max(distance_ - reach, distance_ / 200), distance_ + reach);
  }

  bool operator==(const Camera&) const = default;

 private:
  static constexpr double steepest = 1.57;

  void set_distance(double distance) { distance_ = std::clamp(distance, 0.005, 100.0); }

  glm::dvec3 target_{0};
  double yaw_ = 0.6;
  double pitch_ = 0.35;
  double distance_ = orbit_radius;
};

}  // namespace triorder::app
