// Fitting the work of a frame to a device whose speed is not known. Both searches start small and grow by
// steps, because Windows resets a driver that spends two seconds on one submission.
#pragma once

#include <cstdint>
#include <functional>

#include "gpu/queries.hpp"
#include "gpu/stage.hpp"

namespace triorder::app {

/// Long enough to hide the cost of a fence and to check a timer on, and short enough for many frames.
inline constexpr double calibrated_frame_ms = 5;

/// The instances that bring a frame nearest to that time.
unsigned calibrate_instances(const std::function<FrameTime(unsigned instances)>& time_frame);

/// The first submission of a frame.
struct Submitted {
  std::uint64_t indices = 0;
  bool whole_frame = false;
  double ms = 0;  ///< Beyond the time of a frame that draws nothing.
};

/// The most indices that one submission should hold, for it to take some tens of milliseconds.
/// Submissions::unlimited if a whole frame takes less.
std::uint64_t safe_submission(const std::function<Submitted(std::uint64_t most_indices)>& submit);

/// Whether a workload is so far above the default that nothing should run it unasked.
bool is_heavy(const Workload& workload);

}  // namespace triorder::app
