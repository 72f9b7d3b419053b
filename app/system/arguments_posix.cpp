#include <algorithm>

#include "system/arguments.hpp"

namespace triorder::app {

std::vector<std::string> program_arguments(int argc, char** argv) {
  return {argv + std::min(argc, 1), argv + argc};
}

}  // namespace triorder::app
