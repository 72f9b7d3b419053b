// The flags that say what a timed frame consists of, which bench and view share.
#pragma once

#include "cli/flags.hpp"
#include "measure/benchmark.hpp"

namespace triorder::app {

void declare_workload(const Flags& flags, BenchSettings& settings);

void declare_stride(const Flags& flags, unsigned& stride);

}  // namespace triorder::app
