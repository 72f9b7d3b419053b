#pragma once

#include <string>
#include <vector>

namespace triorder::app {

/// The arguments after the program's name, as a Unix shell passes them. On Windows that makes them UTF-8, and
/// replaces each that holds `*` or `?` by the sorted names that it matches, if there are any.
std::vector<std::string> program_arguments(int argc, char** argv);

}  // namespace triorder::app
