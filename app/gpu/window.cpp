#include "gpu/window.hpp"

#include <GLFW/glfw3.h>

namespace triorder::app {
namespace {

NoOpenGL glfw_failure(const std::string& step) {
  const char* description = nullptr;
  glfwGetError(&description);
  return NoOpenGL(description != nullptr ? step + " (" + description + ")" : step);
}

class HiddenWindow : public Context {
 public:
  HiddenWindow() : window_(create_window(system_, 64, 64)) { device = start_drawing(window_); }

 private:
  WindowSystem system_;
  Window window_;
};

}  // namespace

WindowSystem::WindowSystem() {
  glfwInitHint(GLFW_COCOA_CHDIR_RESOURCES, GLFW_FALSE);
  if (glfwInit() == GLFW_FALSE) throw glfw_failure("there is no display");
}

WindowSystem::~WindowSystem() {
  glfwTerminate();
}

void WindowCloser::operator()(GLFWwindow* window) const {
  glfwDestroyWindow(window);
}

Window create_window(const WindowSystem& /*system*/, int width, int height) {
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
  glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
  glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "triorder");
  glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "triorder");
  // No title until it is shown, so that tools which look for the viewer by name find only that.
  Window window(glfwCreateWindow(width, height, "", nullptr, nullptr));
  if (!window) throw glfw_failure("no window could be opened");
  return window;
}

Device start_drawing(const Window& window) {
  glfwMakeContextCurrent(window.get());
  return load_opengl(glfwGetProcAddress);
}

std::unique_ptr<Context> open_hidden_window() {
  return std::make_unique<HiddenWindow>();
}

}  // namespace triorder::app
