// PRIME render offload, which NVIDIA's driver and Mesa each take from the environment.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "gpu/offload.hpp"

namespace triorder::app {
namespace {

constexpr const char* nvidia_offload = "__NV_PRIME_RENDER_OFFLOAD";
constexpr const char* glx_vendor = "__GLX_VENDOR_LIBRARY_NAME";
constexpr const char* mesa_offload = "DRI_PRIME";
constexpr const char* mesa_software = "LIBGL_ALWAYS_SOFTWARE";
constexpr std::array offload_variables{nvidia_offload, glx_vendor, mesa_offload, mesa_software};

// What the variables held before a request.
std::map<std::string, std::optional<std::string>>& replaced_variables() {
  static std::map<std::string, std::optional<std::string>> values;
  return values;
}

// "pci-0000_01_00_0", or else "1" for any GPU but the display's.
std::string prime_tag(const Device& device) {
  if (device.drm_file.empty()) return "1";
  const std::filesystem::path card = std::filesystem::path(device.drm_file).filename();
  std::error_code missing;
  std::string address = std::filesystem::canonical("/sys/class/drm" / card / "device", missing).filename();
  if (std::count(address.begin(), address.end(), ':') != 2) return "1";
  std::replace_if(address.begin(), address.end(), [](char c) { return c == ':' || c == '.'; }, '_');
  return "pci-" + address;
}

}  // namespace

bool window_gpu_is_chosen() {
  return std::any_of(offload_variables.begin(), offload_variables.end(),
                     [](const char* name) { return std::getenv(name) != nullptr; });
}

void request_window_gpu(const Device& device) {
  for (const char* name : offload_variables) {
    const char* value = std::getenv(name);
    replaced_variables().try_emplace(name,
                                     value != nullptr ? std::optional<std::string>(value) : std::nullopt);
    unsetenv(name);
  }
  const bool nvidia_driver = device.version.find("NVIDIA") != std::string::npos;
  setenv(glx_vendor, nvidia_driver ? "nvidia" : "mesa", 1);
  if (nvidia_driver) {
    setenv(nvidia_offload, "1", 1);
  } else if (device.software) {
    setenv(mesa_software, "1", 1);
  } else {
    setenv(mesa_offload, prime_tag(device).c_str(), 1);
  }
}

void withdraw_window_gpu_request() {
  for (const auto& [name, value] : replaced_variables()) {
    if (value) {
      setenv(name.c_str(), value->c_str(), 1);
    } else {
      unsetenv(name.c_str());
    }
  }
  replaced_variables().clear();
}

const char* window_gpu_advice() {
  return "Start triorder through your desktop's choice of GPU, such as switcherooctl launch or prime-run.";
}

}  // namespace triorder::app
