#include "cli/program.hpp"
#include "support/compiler.hpp"
#include "system/arguments.hpp"
#include "system/signals.hpp"

// A library may start threads as it is loaded: OpenBLAS does, which some builds of LEMON bring along.
TRIORDER_BEFORE_LIBRARIES(triorder::app::block_signals);

int main(int argc, char** argv) {
  triorder::app::watch_signals();
  return triorder::app::run_program(triorder::app::program_arguments(argc, argv));
}
