// The search of one patch: as many triangles as one thread orders in one go, from empty caches.
#pragma once

#include "reorder/reorder.hpp"
#include "reorder/search/plan.hpp"

namespace triorder::reorder {

/// Packs the islands into batches, and searches each for the place where it lands. Each triangle has a corner
/// with at most `max_ring` triangles. `numbers` is as for race_order.
Drawing search_patch(std::span<const Index> indices, std::span<const Index> numbers, const Plan& plan,
                     const Task& task = {});

}  // namespace triorder::reorder
