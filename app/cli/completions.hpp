#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/flags.hpp"

namespace triorder::app {

/// A script that makes "bash", "zsh" or "fish" complete the subcommands, their flags and the flags' values.
std::string completions(const std::vector<Command>& commands, std::string_view shell);

}  // namespace triorder::app
