// An orbiting camera round a model that has been scaled by its framing_box.
#pragma once

#include <algorithm>
#include <cmath>

#include "gpu/orbit.hpp"

namespace triorder::app {

/// A new one fits the model.
class Camera {
 public:
  /// Drags are in heights of the view.
  void orbit(double right, double down) {
    yaw_ -= 3.5 * right;
    pitch_ = std::clamp(pitch_ + 3.5 * down, -1.57, 1.57);
  }

  void pan(double right, double down) {
    const glm::dmat4 axes = glm::transpose(view());
    target_ += 0.73 * distance_ * (down * glm::dvec3(axes[1]) - right * glm::dvec3(axes[0]));
  }

  void zoom(double steps) { distance_ = std::clamp(distance_ * std::pow(0.88, steps), 0.005, 100.0); }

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
  glm::dvec3 target_{0};
  double yaw_ = 0;
  double pitch_ = 0;
  double distance_ = orbit_radius;
};

}  // namespace triorder::app
