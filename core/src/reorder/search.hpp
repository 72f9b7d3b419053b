// The search of a whole part: what `universal` and `tuned` share.
#pragma once

#include <optional>

#include "reorder/plan.hpp"
#include "reorder/reorder.hpp"

namespace triorder::reorder {

/// The ten models that stand for all GPUs: eight FIFOs from 8 to 128 entries, then nvidia and amd.
std::array<CacheModel, 10> universal_models();

/// Cuts the triangles into patches, searches each on its own and joins them. `numbers` is as for race_order.
Drawing search_order(std::span<const Index> indices, std::span<const Index> numbers, const Plan& plan,
                     unsigned threads = 1, const Task& task = {});

}  // namespace triorder::reorder
