// The headers that most files include, compiled once for the library and once for the program.
// clang-tidy goes without them: it is quicker so, and it notices a file that lacks an include of its own.
#ifndef __clang_analyzer__

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <functional>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/mat4x4.hpp>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#endif
