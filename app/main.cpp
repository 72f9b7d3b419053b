#include "cli/program.hpp"

int main(int argc, char** argv) {
  return triorder::app::run_program({argv + 1, argv + argc});
}
