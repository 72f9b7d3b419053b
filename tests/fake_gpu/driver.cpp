// What the fake GPU says about itself: its devices, their names and their limits.
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>
#include <glad/gl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "fake_gpu.hpp"
#include "support/basics.hpp"

namespace triorder::fake_gpu {
namespace {

PFNEGLQUERYDEVICESEXTPROC real_query_devices;
PFNEGLGETPLATFORMDISPLAYEXTPROC real_get_display;
PFNGLGETSTRINGPROC real_get_string;
PFNGLGETINTEGERVPROC real_get_integer;

// The address of an element is a device's handle.
std::array<char, 8> handles;
std::size_t current_device = 0;
int swap_interval = 1;

const std::vector<std::string>& names() {
  static const std::string all = setting("NAMES", "Simulated GPU");
  static const std::vector<std::string_view> views = split(all, '|');
  static const std::vector<std::string> strings(views.begin(), views.end());
  return strings;
}

// As on a laptop: windows are drawn by the first device, unless the environment asks for another.
std::size_t window_device() {
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  if (has_fault("no-offload")) return 0;
  for (std::size_t i = 1; i < names().size(); ++i) {
    const bool asked = names()[i].starts_with("NVIDIA")
                           ? is_set("__NV_PRIME_RENDER_OFFLOAD") && is_set("__GLX_VENDOR_LIBRARY_NAME")
                           : is_set("DRI_PRIME");
    if (asked) return i;
  }
  return 0;
}

EGLBoolean query_devices(EGLint /*room*/, EGLDeviceEXT* devices, EGLint* count) {
  for (std::size_t i = 0; i < names().size(); ++i) devices[i] = &handles.at(i);
  *count = static_cast<EGLint>(names().size());
  return EGL_TRUE;
}

const char* query_device_string(EGLDeviceEXT /*device*/, EGLint /*name*/) {
  return nullptr;
}

// Every device is Mesa's software one, which it lists last.
EGLDisplay get_display(EGLenum platform, void* device, const EGLint* attributes) {
  std::array<EGLDeviceEXT, 64> devices{};
  EGLint count = 0;
  real_query_devices(devices.size(), devices.data(), &count);
  current_device = static_cast<char*>(device) - handles.data();
  return real_get_display(platform, devices.at(count - 1), attributes);
}

const GLubyte* get_string(GLenum name) {
  const std::string& renderer = names().at(current_device);
  if (name == GL_RENDERER) return reinterpret_cast<const GLubyte*>(renderer.c_str());
  if (name == GL_VERSION && renderer.starts_with("NVIDIA"))
    return reinterpret_cast<const GLubyte*>("3.3.0 NVIDIA 550.54");
  return real_get_string(name);
}

void get_integer(GLenum name, GLint* value) {
  real_get_integer(name, value);
  if (name == GL_MAX_TEXTURE_SIZE) *value = std::stoi(setting("MAX_TEXTURE_SIZE", std::to_string(*value)));
}

Function described(std::string_view name, Function real) {
  if (name == "eglQueryDevicesEXT") return replace(real_query_devices, real, query_devices);
  if (name == "eglQueryDeviceStringEXT") return reinterpret_cast<Function>(query_device_string);
  if (name == "eglGetPlatformDisplayEXT") return replace(real_get_display, real, get_display);
  if (name == "glGetString") return replace(real_get_string, real, get_string);
  if (name == "glGetIntegerv") return replace(real_get_integer, real, get_integer);
  return real;
}

Function from_next_loader(const char* loader, const char* name) {
  return reinterpret_cast<Function (*)(const char*)>(dlsym(RTLD_NEXT, loader))(name);
}

// As a library that starts a thread while it is loaded, before the program's main().
[[gnu::constructor]] void start_early_thread() {
  if (has_fault("early-thread"))
    std::thread([] {
      for (;;) pause();
    }).detach();
}

}  // namespace

std::string setting(const std::string& name, const std::string& otherwise) {
  const char* value = std::getenv(("FAKE_GPU_" + name).c_str());
  return value != nullptr ? value : otherwise;
}

bool has_fault(std::string_view name) {
  return setting("FAULTS").find(name) != std::string::npos;
}

extern "C" Function eglGetProcAddress(const char* name) {  // NOLINT(readability-identifier-naming)
  return simulated(name, described(name, from_next_loader("eglGetProcAddress", name)));
}

extern "C" Function glfwGetProcAddress(const char* name) {  // NOLINT(readability-identifier-naming)
  current_device = window_device();
  if (std::string_view(name) == "glClear")
    std::ofstream(setting("WINDOW_LOG", "/dev/null")) << names()[current_device];
  return described(name, from_next_loader("glfwGetProcAddress", name));
}

// As under an X server that resets whenever its last client leaves: two attempts in three fail.
extern "C" int glfwInit() {  // NOLINT(readability-identifier-naming)
  static int attempts = 0;
  if (has_fault("display-resets") && attempts++ % 3 != 0) return 0;
  return reinterpret_cast<int (*)()>(dlsym(RTLD_NEXT, "glfwInit"))();
}

extern "C" void glfwSwapInterval(int interval) {  // NOLINT(readability-identifier-naming)
  swap_interval = interval;
}

// As under Wayland, where a hidden window gets no refresh to wait for.
extern "C" void glfwSwapBuffers(void* window) {  // NOLINT(readability-identifier-naming)
  while (swap_interval != 0 && has_fault("hidden")) pause();
  reinterpret_cast<void (*)(void*)>(dlsym(RTLD_NEXT, "glfwSwapBuffers"))(window);
}

}  // namespace triorder::fake_gpu
