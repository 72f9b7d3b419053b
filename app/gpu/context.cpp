#include "gpu/context.hpp"

#include <fmt/format.h>
#include <glad/gl.h>

#include <algorithm>
#include <cctype>
#include <functional>

#include "gpu/egl_context.hpp"
#include "gpu/window.hpp"

namespace triorder::app {
namespace {

using Opener = std::function<std::unique_ptr<Context>()>;

struct Found {
  Device device;
  Opener open;
};

std::string gl_string(GLenum name) {
  const GLubyte* text = glGetString(name);
  return text != nullptr ? reinterpret_cast<const char*>(text) : "unknown";
}

// Tries each way to a context. `causes` collects why the others failed.
std::vector<Found> find_devices(std::string& causes) {
  std::vector<Found> found;
  const auto attempt = [&](const Opener& open, bool fallback) {
    try {
      const Device device = open()->device;
      const auto same = [&](const Found& other) { return other.device.renderer == device.renderer; };
      if (!fallback || std::none_of(found.begin(), found.end(), same)) found.push_back({device, open});
    } catch (const NoOpenGL& error) {
      causes += (causes.empty() ? "" : "; ") + error.cause;
    }
  };
#ifdef TRIORDER_EGL
  for (unsigned i = 0; i < egl_device_count(); ++i) attempt([i] { return open_egl_context(i); }, false);
  if (found.empty()) attempt([] { return open_egl_context(std::nullopt); }, true);
#endif
  attempt(open_hidden_window, true);
  return found;
}

#ifdef TRIORDER_EGL
constexpr const char* display_advice = "Only the viewer needs a display";
#else
constexpr const char* display_advice = "This build has no EGL, so measuring also needs a display";
#endif

}  // namespace

NoOpenGL::NoOpenGL(const std::string& why)
    : std::runtime_error(
          fmt::format("no usable OpenGL 3.3: {}\n"
                      "Install your GPU's driver or, on Debian, the packages libegl-mesa0, libglx-mesa0 and "
                      "libgl1-mesa-dri.\n"
                      "{}, and analyze and optimize need no OpenGL at all.",
                      why, display_advice)),
      cause(why) {}

std::string Device::label() const {
  return software ? renderer + ", a software renderer" : renderer;
}

bool is_software_renderer(std::string renderer) {
  for (char& c : renderer) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  for (const char* sign : {"llvmpipe", "lavapipe", "softpipe", "swrast", "swiftshader", "software",
                           "basic render", "gdi generic", "swr (", "warp"}) {
    if (renderer.find(sign) != std::string::npos) return true;
  }
  return false;
}

Device load_opengl(GlLoader loader) {
  if (gladLoadGL(loader) < GLAD_MAKE_VERSION(3, 3)) throw NoOpenGL("the driver offers an older version");
  Device device{.renderer = gl_string(GL_RENDERER), .version = gl_string(GL_VERSION)};
  device.software = is_software_renderer(device.renderer);
  if (GLAD_GL_ARB_pipeline_statistics_query != 0) {
    GLint bits = 0;
    glGetQueryiv(GL_VERTEX_SHADER_INVOCATIONS_ARB, GL_QUERY_COUNTER_BITS, &bits);
    device.counts_invocations = bits > 0;
  }
  return device;
}

std::vector<Device> list_devices() {
  std::string causes;
  std::vector<Device> devices;
  for (const Found& found : find_devices(causes)) devices.push_back(found.device);
  return devices;
}

std::unique_ptr<Context> open_context(std::optional<unsigned> number) {
  std::string causes;
  const std::vector<Found> found = find_devices(causes);
  if (found.empty()) throw NoOpenGL(causes);
  if (number && *number >= found.size()) {
    throw std::invalid_argument(
        fmt::format("there is no device {}: triorder list shows devices 0 to {}", *number, found.size() - 1));
  }
  if (number) return found[*number].open();
  const auto hardware =
      std::find_if(found.begin(), found.end(), [](const Found& f) { return !f.device.software; });
  return (hardware != found.end() ? *hardware : found.front()).open();
}

void finish_drawing() {
  glFinish();
}

}  // namespace triorder::app
