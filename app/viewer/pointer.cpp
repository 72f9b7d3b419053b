#include "viewer/pointer.hpp"

#include <GLFW/glfw3.h>
#include <imgui.h>
#include <imgui_impl_glfw.h>

#include <algorithm>

namespace triorder::app {

Pointer::Pointer(GLFWwindow* window) : window_(window) {
  glfwGetCursorPos(window, place_.data(), &place_[1]);
}

// From 1.87 on, ImGui's back end is told of each move. Before that, it asks GLFW in each frame.
void Pointer::forward([[maybe_unused]] const Place& place) const {
#if IMGUI_VERSION_NUM >= 18700
  ImGui_ImplGlfw_CursorPosCallback(window_, place[0], place[1]);
#endif
}

void Pointer::move(double x, double y) {
  place_ = {x, y};
  if (clicks_.empty()) forward(place_);
}

void Pointer::click(int button, int action, int modifiers) {
  if (button < std::ssize(down_)) clicks_.push_back({place_, button, action, modifiers});
}

bool Pointer::deliver() {
  if (clicks_.empty()) {
    if (held_at_) forward(place_);
    held_at_.reset();
    shown_ = place_;
    return false;
  }
  const Click next = clicks_.front();
  held_at_ = next.place;
  forward(next.place);
  // A tab takes a press only if the pointer was on it a frame earlier.
  if (next.action == GLFW_RELEASE || shown_ == next.place) {
    down_[next.button] = next.action == GLFW_PRESS;
    ImGui_ImplGlfw_MouseButtonCallback(window_, next.button, next.action, next.modifiers);
    clicks_.pop_front();
  }
  shown_ = next.place;
  return true;
}

void Pointer::correct_frame() const {
  if (!held_at_) return;
  ImGuiIO& io = ImGui::GetIO();
  const auto x = static_cast<float>((*held_at_)[0]);
  const auto y = static_cast<float>((*held_at_)[1]);
#if IMGUI_VERSION_NUM >= 18700
  io.AddMousePosEvent(x, y);
#else
  io.MousePos = {x, y};
  std::ranges::copy(down_, std::begin(io.MouseDown));
#endif
}

}  // namespace triorder::app
