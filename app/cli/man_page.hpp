#pragma once

#include <string>
#include <vector>

#include "cli/flags.hpp"

namespace triorder::app {

/// In roff. The synopsis and the flags come from the commands' declarations.
std::string man_page(const std::vector<Command>& commands);

}  // namespace triorder::app
