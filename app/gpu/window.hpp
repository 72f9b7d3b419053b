// GLFW windows with an OpenGL 3.3 core context.
#pragma once

#include "gpu/context.hpp"
#include "gpu/stopwatch.hpp"

struct GLFWwindow;

namespace triorder::app {

/// Keeps GLFW initialised. One at a time, on the main thread. Throws NoOpenGL if there is no display.
class WindowSystem {
 public:
  WindowSystem();
  ~WindowSystem();
  WindowSystem(const WindowSystem&) = delete;
  WindowSystem& operator=(const WindowSystem&) = delete;
};

struct WindowCloser {
  void operator()(GLFWwindow* window) const;
};
using Window = std::unique_ptr<GLFWwindow, WindowCloser>;

/// A window that is not shown yet, sized in pixels of an ordinary screen. Throws NoOpenGL.
Window create_window(const WindowSystem& system, int width, int height);

/// Makes the window's context current on this thread and loads OpenGL for it.
Device start_drawing(const Window& window);

/// Gives the window a least size, in points. Shrinks that and the window where the screen has no room for
/// them.
void fit_to_screen(const Window& window, int least_width, int least_height);

/// In points, which are pixels at a scale of 1.
struct WindowShape {
  static constexpr unsigned min_side = 200;
  static constexpr unsigned max_side = 16384;

  unsigned width = 1280;
  unsigned height = 720;
  bool maximized = false;  ///< The size is then that to which it goes back.

  bool operator==(const WindowShape&) const = default;
};

/// The window's shape now. What it cannot tell while maximized or minimized is taken from `before`.
WindowShape shape_of(const Window& window, const WindowShape& before);

/// Shows the frames of the current context's window, no faster than the screen does. It never waits for a
/// window that cannot be seen.
class Presenter {
 public:
  explicit Presenter(const Window& window);

  void present();

 private:
  GLFWwindow* window_;
  double least_interval_ms_ = 0;  ///< 0 where the driver does the waiting.
  Stopwatch since_last_;
};

std::unique_ptr<Context> open_hidden_window();

}  // namespace triorder::app
