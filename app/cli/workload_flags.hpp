// The flags that say what a timed frame consists of, which bench and view share.
#pragma once

#include "cli/flags.hpp"
#include "measure/benchmark.hpp"

namespace triorder::app {

void declare_workload(const Flags& flags, BenchSettings& settings);

void declare_size(const Flags& flags, const std::string& name, const std::string& help, unsigned& width,
                  unsigned& height);
void declare_stride(const Flags& flags, unsigned& stride);

}  // namespace triorder::app
