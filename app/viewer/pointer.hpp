// Hands the mouse to ImGui, so that each click lands where it was made, however long the window has paused.
#pragma once

#include <array>
#include <deque>
#include <optional>

struct GLFWwindow;

namespace triorder::app {

class Pointer {
 public:
  explicit Pointer(GLFWwindow* window);

  /// GLFW's events.
  void move(double x, double y);
  void click(int button, int action, int modifiers);

  /// Call it before each frame. Returns whether that frame replays a press or a release.
  bool deliver();

  /// Call it between the new frame of ImGui's back end and that of ImGui.
  void correct_frame() const;

 private:
  using Place = std::array<double, 2>;
  struct Click {
    Place place{};
    int button = 0;
    int action = 0;
    int modifiers = 0;
  };

  void forward(const Place& place) const;

  GLFWwindow* window_;
  Place place_{};                 ///< Where the pointer is now.
  Place shown_{};                 ///< Where ImGui has it in this frame.
  std::optional<Place> held_at_;  ///< Set while the frames replay a click.
  std::deque<Click> clicks_;
  std::array<bool, 3> down_{};  ///< The left, right and middle buttons, as far as they have been delivered.
};

}  // namespace triorder::app
