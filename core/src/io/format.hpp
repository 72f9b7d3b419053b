// The model formats, and how to tell them.
#pragma once

#include <string_view>

#include "internal/files.hpp"

namespace triorder {

/// "OBJ", "glTF" and so on.
std::string_view format_name(Format format);

/// Whether an STL file is in the binary form, whose header may begin with "solid" too.
bool is_binary_stl(std::string_view bytes);

}  // namespace triorder
