// Telling from a renderer's name what sort of device it is. OpenGL has no query for that.
#pragma once

#include <string>

namespace triorder::app {

/// From the least to the most worth measuring.
enum class DeviceKind { software, integrated, unknown, discrete };

DeviceKind device_kind(const std::string& renderer);

}  // namespace triorder::app
