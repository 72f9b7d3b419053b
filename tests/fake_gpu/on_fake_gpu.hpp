#pragma once

#include <string>

#include "app/program.hpp"

namespace triorder::test {

/// An environment in which the program meets the GPU that `settings` describe: see fake_gpu.hpp.
inline std::string on_fake_gpu(const std::string& settings) {
  return "LD_PRELOAD=" + shell_quoted(TRIORDER_FAKE_GPU) + " " + settings;
}

}  // namespace triorder::test
