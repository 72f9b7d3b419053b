#pragma once

#include <cstdint>

namespace triorder::app {

/// Laid out as OpenGL reads RGBA bytes.
struct Color {
  std::uint8_t r = 0;
  std::uint8_t g = 0;
  std::uint8_t b = 0;
  std::uint8_t a = 255;
};

inline constexpr Color backdrop_color{24, 26, 31};

}  // namespace triorder::app
