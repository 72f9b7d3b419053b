// Colours are chosen in Oklch (Ottosson, A perceptual color space for image processing, 2020), where equal
// steps look about equal.
#include "report/colors.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace triorder::app {
namespace {

std::uint8_t to_srgb(double linear) {
  const double c = std::clamp(linear, 0.0, 1.0);
  return static_cast<std::uint8_t>(
      std::lround(255 * (c <= 0.0031308 ? 12.92 * c : 1.055 * std::pow(c, 1 / 2.4) - 0.055)));
}

Color from_oklch(double lightness, double chroma, double hue_degrees) {
  const double a = chroma * std::cos(hue_degrees * std::numbers::pi / 180);
  const double b = chroma * std::sin(hue_degrees * std::numbers::pi / 180);
  const double l = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
  const double m = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
  const double s = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
  return {to_srgb(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
          to_srgb(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
          to_srgb(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s)};
}

}  // namespace

Color gradient_color(double position) {
  const double t = std::clamp(position, 0.0, 1.0);
  // Chroma dips in the middle, where sRGB holds little of it.
  return from_oklch(0.42 + 0.51 * t, 0.165 - 0.055 * std::sin(std::numbers::pi * t), 315 - 213 * t);
}

Color distinct_color(std::size_t number) {
  constexpr double golden_angle = 137.50776;
  const double hue = std::fmod(250 + golden_angle * static_cast<double>(number), 360);
  return from_oklch(0.74 + 0.07 * (static_cast<double>((number + 1) % 3) - 1), 0.135, hue);
}

}  // namespace triorder::app
