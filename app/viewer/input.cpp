#include "viewer/input.hpp"

#include <GLFW/glfw3.h>
#include <imgui.h>
#include <imgui_impl_glfw.h>
#include <imgui_internal.h>

#include <algorithm>

#include "viewer/viewer.hpp"

namespace triorder::app {
namespace {

// GLFW names a key by its place on an American keyboard. The help names the letter on it.
int as_labelled(int key, int scancode) {
  const char* label = glfwGetKeyName(key, scancode);
  if (label != nullptr && (label[0] == '-' || label[0] == '+'))
    return label[0] == '-' ? GLFW_KEY_MINUS : GLFW_KEY_EQUAL;
  return label != nullptr && label[0] >= 'a' && label[0] <= 'z' ? GLFW_KEY_A + (label[0] - 'a') : key;
}

bool is_editing_key(int key, int modifiers) {
  if (key == GLFW_KEY_LEFT_SHIFT || key == GLFW_KEY_RIGHT_SHIFT) return false;
  return key >= GLFW_KEY_ESCAPE || (modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_SUPER)) != 0;
}

// Unlike a key event's own modifiers, these count that very key on every platform.
int modifiers_down(GLFWwindow* window) {
  const auto either = [&](int left, int right, int modifier) {
    return glfwGetKey(window, left) == GLFW_PRESS || glfwGetKey(window, right) == GLFW_PRESS ? modifier : 0;
  };
  return either(GLFW_KEY_LEFT_CONTROL, GLFW_KEY_RIGHT_CONTROL, GLFW_MOD_CONTROL) |
         either(GLFW_KEY_LEFT_SHIFT, GLFW_KEY_RIGHT_SHIFT, GLFW_MOD_SHIFT) |
         either(GLFW_KEY_LEFT_ALT, GLFW_KEY_RIGHT_ALT, GLFW_MOD_ALT) |
         either(GLFW_KEY_LEFT_SUPER, GLFW_KEY_RIGHT_SUPER, GLFW_MOD_SUPER);
}

// From 1.87 on, ImGui queues its input, and takes several frames over what it was given in one.
bool imgui_has_keys_waiting() {
#if IMGUI_VERSION_NUM >= 18700
  return std::ranges::any_of(ImGui::GetCurrentContext()->InputEventsQueue, [](const ImGuiInputEvent& event) {
    return event.Type == ImGuiInputEventType_Key || event.Type == ImGuiInputEventType_Text;
  });
#else
  return false;
#endif
}

}  // namespace

Input::Input(GLFWwindow* window) : pointer(window), window_(window) {
  glfwSetWindowUserPointer(window, this);
  glfwSetKeyCallback(window, [](GLFWwindow* w, int key, int scancode, int action, int modifiers) {
    Input& input = stir(w);
    input.keys_.push_back({key, scancode, action, modifiers, modifiers_down(w)});
    input.last_key_ = key;
  });
  glfwSetCharCallback(window, [](GLFWwindow* w, unsigned character) {
    Input& input = stir(w);
    input.keys_.push_back({.key = input.last_key_, .action = GLFW_PRESS, .character = character});
  });
  glfwSetWindowCloseCallback(window, [](GLFWwindow* w) { stir(w).close_asked_ = true; });
  glfwSetDropCallback(window, [](GLFWwindow* w, int count, const char** paths) {
    if (count > 0) stir(w).dropped_ = paths[0];
  });
  glfwSetMouseButtonCallback(window, [](GLFWwindow* w, int button, int action, int modifiers) {
    stir(w).pointer.click(button, action, modifiers);
  });
  glfwSetScrollCallback(window, [](GLFWwindow* w, double x, double y) {
    ImGui_ImplGlfw_ScrollCallback(stir(w).window_, x, y);
  });
  glfwSetCursorEnterCallback(
      window, [](GLFWwindow* w, int in) { ImGui_ImplGlfw_CursorEnterCallback(stir(w).window_, in); });
  glfwSetWindowFocusCallback(
      window, [](GLFWwindow* w, int in) { ImGui_ImplGlfw_WindowFocusCallback(stir(w).window_, in); });
  glfwSetCursorPosCallback(window, [](GLFWwindow* w, double x, double y) { stir(w).pointer.move(x, y); });
  glfwSetFramebufferSizeCallback(window, [](GLFWwindow* w, int, int) { stir(w); });
  glfwSetWindowRefreshCallback(window, [](GLFWwindow* w) { stir(w); });
  glfwSetWindowIconifyCallback(window, [](GLFWwindow* w, int) { stir(w); });
}

Input& Input::stir(GLFWwindow* window) {
  auto& input = *static_cast<Input*>(glfwGetWindowUserPointer(window));
  input.frames_due = settling_frames;
  return input;
}

// From 1.89 on, ImGui's back end reports the modifiers that are down now. A key that has waited needs those
// that were down with it, so the back end's report is replaced.
void Input::forward(const KeyEvent& event) const {
#if IMGUI_VERSION_NUM >= 18900
  ImGuiIO& io = ImGui::GetIO();
  io.AddKeyEvent(ImGuiMod_Ctrl, (event.held & GLFW_MOD_CONTROL) != 0);
  io.AddKeyEvent(ImGuiMod_Shift, (event.held & GLFW_MOD_SHIFT) != 0);
  io.AddKeyEvent(ImGuiMod_Alt, (event.held & GLFW_MOD_ALT) != 0);
  io.AddKeyEvent(ImGuiMod_Super, (event.held & GLFW_MOD_SUPER) != 0);
  ImVector<ImGuiInputEvent>& queue = ImGui::GetCurrentContext()->InputEventsQueue;
  const int ours = queue.size();
#endif
  ImGui_ImplGlfw_KeyCallback(window_, event.key, event.scancode, event.action, event.modifiers);
#if IMGUI_VERSION_NUM >= 18900
  const auto is_modifier = [](const ImGuiInputEvent& queued) {
    return queued.Type == ImGuiInputEventType_Key && (queued.Key.Key & ImGuiMod_Mask_) != 0;
  };
  queue.shrink(
      static_cast<int>(std::remove_if(queue.begin() + ours, queue.end(), is_modifier) - queue.begin()));
#endif
}

// ImGui sees only the keys that are down when a frame begins, and takes a frame's characters before its keys.
// So while the user types, the press and the release of a key that edits each end the frame's events.
void Input::deliver(Viewer& viewer) {
  if (!dropped_.empty()) {
    viewer.picker.close();
    viewer.commands.open(std::exchange(dropped_, ""));
  }
  if (std::exchange(close_asked_, false)) viewer.quit();
  if (pointer.deliver()) frames_due = settling_frames;
  // What a key means depends on what the keys before it have done.
  if (imgui_has_keys_waiting()) {
    frames_due = settling_frames;
    return;
  }
  for (bool typed = false; !keys_.empty();) {
    const KeyEvent event = keys_.front();
    frames_due = settling_frames;
    const bool typing = viewer.picker.is_open() || ImGui::GetIO().WantTextInput;
    const bool released = event.action == GLFW_RELEASE;
    const bool edits = released
                           ? editing_keys_.erase(event.key) != 0
                           : typing && event.character == 0 && is_editing_key(event.key, event.modifiers);
    // A key that opened a dialog types nothing into it, however long it is held.
    const bool is_shortcut = event.key == shortcut_key_;
    if (is_shortcut && released) shortcut_key_.reset();
    const bool for_picker =
        viewer.picker.is_open() && !released && !is_shortcut && event.key != GLFW_KEY_ESCAPE;
    if (for_picker && !viewer.picker.takes_keys()) return;
    if (edits && !released && typed) return;
    keys_.pop_front();

    if (event.character != 0) {
      if (typing && !is_shortcut) ImGui_ImplGlfw_CharCallback(window_, event.character);
      typed = typing;
      continue;
    }
    forward(event);
    const bool steps = event.key >= GLFW_KEY_RIGHT && event.key <= GLFW_KEY_UP;  // The four arrows.
    if (event.action == GLFW_PRESS || (event.action == GLFW_REPEAT && steps)) {
      press_key(viewer, as_labelled(event.key, event.scancode), event.modifiers);
    }
    if (!typing && viewer.picker.is_open()) shortcut_key_ = event.key;
    if (edits && !released) editing_keys_.insert(event.key);
    if (edits) return;
  }
}

}  // namespace triorder::app
