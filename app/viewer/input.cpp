#include "viewer/input.hpp"

#include <GLFW/glfw3.h>
#include <imgui.h>
#include <imgui_impl_glfw.h>

#include "viewer/viewer.hpp"

namespace triorder::app {
namespace {

// GLFW names a key by its place on an American keyboard. The help names the letter on it.
int as_labelled(int key, int scancode) {
  const char* label = glfwGetKeyName(key, scancode);
  return label != nullptr && label[0] >= 'a' && label[0] <= 'z' ? GLFW_KEY_A + (label[0] - 'a') : key;
}

}  // namespace

Input::Input(GLFWwindow* window) : window_(window) {
  glfwSetWindowUserPointer(window, this);
  glfwSetKeyCallback(window, [](GLFWwindow* w, int key, int scancode, int action, int modifiers) {
    stir(w).keys_.push_back({key, scancode, action, modifiers});
  });
  glfwSetCharCallback(
      window, [](GLFWwindow* w, unsigned character) { stir(w).keys_.push_back({.character = character}); });
  glfwSetDropCallback(window, [](GLFWwindow* w, int count, const char** paths) {
    if (count > 0) stir(w).dropped_ = paths[0];
  });
  glfwSetMouseButtonCallback(window, [](GLFWwindow* w, int button, int action, int modifiers) {
    ImGui_ImplGlfw_MouseButtonCallback(stir(w).window_, button, action, modifiers);
  });
  glfwSetScrollCallback(window, [](GLFWwindow* w, double x, double y) {
    ImGui_ImplGlfw_ScrollCallback(stir(w).window_, x, y);
  });
  glfwSetCursorEnterCallback(
      window, [](GLFWwindow* w, int in) { ImGui_ImplGlfw_CursorEnterCallback(stir(w).window_, in); });
  glfwSetWindowFocusCallback(
      window, [](GLFWwindow* w, int in) { ImGui_ImplGlfw_WindowFocusCallback(stir(w).window_, in); });
  glfwSetCursorPosCallback(window, [](GLFWwindow* w, double, double) { stir(w); });
  glfwSetFramebufferSizeCallback(window, [](GLFWwindow* w, int, int) { stir(w); });
  glfwSetWindowRefreshCallback(window, [](GLFWwindow* w) { stir(w); });
  glfwSetWindowIconifyCallback(window, [](GLFWwindow* w, int) { stir(w); });
}

Input& Input::stir(GLFWwindow* window) {
  auto& input = *static_cast<Input*>(glfwGetWindowUserPointer(window));
  input.frames_due = settling_frames;
  return input;
}

// ImGui sees only the keys that are down when a frame begins, so a release, and typing after a key that
// edits, wait for the next frame.
void Input::deliver(Viewer& viewer) {
  if (!dropped_.empty()) viewer.commands.open(std::exchange(dropped_, ""));
  const bool typing = viewer.picker.is_open() || ImGui::GetIO().WantTextInput;
  bool typed = false;
  for (; !keys_.empty(); keys_.pop_front()) {
    const KeyEvent event = keys_.front();
    frames_due = settling_frames;
    if (event.character != 0) {
      if (typing) ImGui_ImplGlfw_CharCallback(window_, event.character);
      typed = true;
      continue;
    }
    const bool shift = event.key == GLFW_KEY_LEFT_SHIFT || event.key == GLFW_KEY_RIGHT_SHIFT;
    const bool edits = event.action != GLFW_RELEASE && !shift &&
                       (event.key >= GLFW_KEY_ESCAPE || (event.modifiers & GLFW_MOD_CONTROL) != 0);
    if (typing && edits && typed) return;
    ImGui_ImplGlfw_KeyCallback(window_, event.key, event.scancode, event.action, event.modifiers);
    const bool steps = event.key == GLFW_KEY_UP || event.key == GLFW_KEY_DOWN;
    if (event.action == GLFW_PRESS || (event.action == GLFW_REPEAT && steps)) {
      press_key(viewer, as_labelled(event.key, event.scancode), event.modifiers);
    }
    if (typing && edits) return keys_.pop_front();
  }
}

}  // namespace triorder::app
