// Timing and counting what a piece of drawing does. Each call waits for the result.
#pragma once

#include <cstdint>
#include <functional>

namespace triorder::app {

enum class TimerMethod { elapsed_query, fenced_timestamps, cpu_clock };

const char* to_string(TimerMethod method);

struct FrameTime {
  double timer_ms = 0;  ///< By the method asked for.
  double wall_ms = 0;   ///< By the CPU's clock, from an idle GPU until it is idle again.
};

FrameTime time_drawing(TimerMethod method, const std::function<void()>& draw);

/// Vertex shader invocations. Only where Device::counts_invocations.
std::uint64_t count_invocations(const std::function<void()>& draw);

/// Samples that pass the depth test.
std::uint64_t count_samples(const std::function<void()>& draw);

}  // namespace triorder::app
