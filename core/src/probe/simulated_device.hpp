// A stand-in for a device, so that the probe can be checked where the right answer is known.
#pragma once

#include "probe/fit.hpp"

namespace triorder {

/// Counts as a device would that `model` describes exactly.
CountInvocations simulated_device(const CacheModel& model);

}  // namespace triorder
