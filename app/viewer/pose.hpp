// What a screenshot shows, and when the viewer shows it.
#pragma once

#include <set>
#include <string>
#include <utility>

namespace triorder::app {

struct Viewer;

/// What Pose::shown may hold.
inline constexpr const char* pose_extras = "wireframe,curve,tutte,dropped,stack,coarse,legend";

struct Pose {
  std::string color_mode;  ///< In small letters, with hyphens for spaces. Empty for the drawing order.
  std::set<std::string> shown;
  unsigned width = 0;  ///< 0 for the window's own size.
  unsigned height = 0;
  bool model_only = false;

  bool operator==(const Pose&) const = default;
};

class Poser {
 public:
  explicit Poser(Pose pose) : pose_(std::move(pose)) {}

  /// Moves the viewer toward the pose, and returns whether the frame that was just drawn shows it.
  /// Throws Error if the model or its ordering has no such picture.
  bool is_struck(Viewer& viewer);

 private:
  void arrange(Viewer& viewer) const;

  Pose pose_;
  bool arranged_ = false;
};

}  // namespace triorder::app
