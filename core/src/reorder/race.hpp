#pragma once

#include "reorder/plan.hpp"
#include "reorder/wedges.hpp"
#include "support/task.hpp"

namespace triorder::reorder {

/// Searches for the sequence of fans that misses least, from an empty cache.
/// Each triangle must have a vertex that is no hub. For a direct-mapped cache, `numbers` gives each vertex's
/// number on the GPU, or no_index if it gets the next one at its first use.
Drawing race_order(std::span<const Index> indices, std::span<const Index> numbers, const Plan& plan,
                   const Task& task = {});

}  // namespace triorder::reorder
