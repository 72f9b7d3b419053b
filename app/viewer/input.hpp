// Collects GLFW's events, and hands them to ImGui and the viewer.
#pragma once

#include <deque>
#include <optional>
#include <set>
#include <string>

#include "viewer/pointer.hpp"

struct GLFWwindow;

namespace triorder::app {

struct Viewer;

/// ImGui lays a new thing out in one frame and shows it rightly in the next.
inline constexpr int settling_frames = 3;

class Input {
 public:
  /// It must live for as long as the window's events are polled.
  explicit Input(GLFWwindow* window);
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  /// Call it before each frame.
  void deliver(Viewer& viewer);

  int frames_due = settling_frames;  ///< Each event sets it again.
  Pointer pointer;

 private:
  struct KeyEvent {
    int key = 0;  ///< For a character, the key that came before it.
    int scancode = 0;
    int action = 0;
    int modifiers = 0;
    int held = 0;  ///< The modifiers that were down once the event had happened.
    unsigned character = 0;
  };

  static Input& stir(GLFWwindow* window);
  void forward(const KeyEvent& event) const;

  GLFWwindow* window_;
  std::deque<KeyEvent> keys_;
  int last_key_ = 0;
  std::optional<int> shortcut_key_;  ///< It opened the picker, and is still down.
  std::set<int> editing_keys_;       ///< Those that are down in a text field.
  std::string dropped_;
  bool close_asked_ = false;
};

}  // namespace triorder::app
