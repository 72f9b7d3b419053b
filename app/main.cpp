#include "cli/program.hpp"
#include "system/arguments.hpp"
#include "system/signals.hpp"

int main(int argc, char** argv) {
  triorder::app::watch_signals();
  return triorder::app::run_program(triorder::app::program_arguments(argc, argv));
}
