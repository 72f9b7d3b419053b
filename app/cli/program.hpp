#pragma once

#include <string>
#include <vector>

#include "cli/flags.hpp"

namespace triorder::app {

/// Every subcommand. The first is the default.
std::vector<Command> commands();
std::vector<std::string> command_names();

/// Runs the program on the arguments after its name, and returns its exit status.
int run_program(std::vector<std::string> arguments);

}  // namespace triorder::app
