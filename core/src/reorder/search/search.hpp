// The search of a whole triangle list: what `universal` and `tuned` share. beam.hpp explains the method.
#pragma once

#include "reorder/reorder.hpp"
#include "reorder/search/plan.hpp"

namespace triorder::reorder {

/// Cuts the triangles into patches, searches those side by side, and joins them. `numbers` is as for
/// race_order.
Drawing search_order(std::span<const Index> indices, std::span<const Index> numbers, const Plan& plan,
                     unsigned threads = 1, const Task& task = {});

}  // namespace triorder::reorder
