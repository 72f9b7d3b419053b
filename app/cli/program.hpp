#pragma once

#include <string>
#include <vector>

namespace triorder::app {

/// Runs the program on the arguments after its name, and returns its exit status.
int run_program(std::vector<std::string> arguments);

}  // namespace triorder::app
