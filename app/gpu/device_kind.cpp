#include "gpu/device_kind.hpp"

#include <algorithm>
#include <initializer_list>

#include "text/text.hpp"

namespace triorder::app {

DeviceKind device_kind(const std::string& renderer) {
  const auto names = [lower = to_lower(renderer)](std::initializer_list<const char*> signs) {
    return std::any_of(signs.begin(), signs.end(),
                       [&](const char* sign) { return lower.find(sign) != std::string::npos; });
  };
  if (names({"llvmpipe", "lavapipe", "softpipe", "swrast", "swiftshader", "software", "basic render",
             "gdi generic", "swr (", "warp"})) {
    return DeviceKind::software;
  }
  if (names({"intel"})) {
    const bool card = names({"(dg1", "(dg2", "(bmg", "arc(tm) a", "arc(tm) b", "arc(tm) pro"});
    return card ? DeviceKind::discrete : DeviceKind::integrated;
  }
  // AMD sells both kinds under like names, but Mesa adds the chip's.
  if (names({"tegra", "kaveri", "kabini", "carrizo", "stoney", "raven", "renoir", "yellow_carp", "rembrandt",
             "vangogh", "raphael", "mendocino", "phoenix", "gfx1103", "gfx115"})) {
    return DeviceKind::integrated;
  }
  if (names({"nvidia", "geforce", "quadro", "radeon rx", "radeon pro", "navi", "polaris", "gfx120"}))
    return DeviceKind::discrete;
  return DeviceKind::unknown;
}

}  // namespace triorder::app
