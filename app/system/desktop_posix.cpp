#include <cstdlib>

#include "system/desktop.hpp"
#include "text/text.hpp"
#include "triorder/error.hpp"

namespace triorder::app {
namespace {

std::filesystem::path from_environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

std::string system_font() {
  for (const char* path :
       {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf",
        "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf", "/usr/share/fonts/truetype/DejaVuSans.ttf",
        "/System/Library/Fonts/Supplemental/Arial.ttf"}) {
    try {
      return read_file(path);
    } catch (const Error&) {
      continue;
    }
  }
  return {};
}

std::filesystem::path settings_folder() {
  std::filesystem::path folder = from_environment("XDG_CONFIG_HOME");
  if (!folder.is_absolute()) folder = home_folder() / ".config";
  return folder.is_absolute() ? folder : "";
}

std::filesystem::path home_folder() {
  return from_environment("HOME");
}

std::vector<std::filesystem::path> drives() {
  return {};
}

}  // namespace triorder::app
