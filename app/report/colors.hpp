// The colours of plots and of triangles.
#pragma once

#include <cstddef>

#include "gpu/color.hpp"

namespace triorder::app {

/// From violet at 0 through blue and green to yellow at 1, with evenly rising lightness.
Color gradient_color(double position);

/// For identities: neighbours in `number` are far apart in hue.
Color distinct_color(std::size_t number);

inline constexpr Color text_color{226, 229, 235};
inline constexpr Color muted_color{150, 157, 170};
inline constexpr Color rule_color{58, 63, 73};
inline constexpr Color accent_color{92, 162, 240};
inline constexpr Color warning_color{245, 190, 90};

}  // namespace triorder::app
