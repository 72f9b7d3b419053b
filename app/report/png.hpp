#pragma once

#include <string>

#include "gpu/objects.hpp"

namespace triorder::app {

/// The bytes of a PNG file, opaque.
std::string to_png(const Image& image);

}  // namespace triorder::app
