// The ordering `fan`: one greedy pass, of the kind that suits the mesh.
#pragma once

#include "reorder/reorder.hpp"

namespace triorder::reorder {

/// Bands for a large smooth surface, and a walk for all else. There is at least one triangle.
Drawing quick_order(std::span<const Index> indices, std::size_t vertex_count, const Task& task = {});

/// Whether `order` shades fewer vertices than `rival`, as `fan` has time to tell: a tenth fewer on
/// `nvidia-gl`, or else fewer on that and `amd-gcn` together.
bool is_quickly_seen_better(std::span<const Index> order, std::span<const Index> rival,
                            std::size_t vertex_count, const Task& task);

}  // namespace triorder::reorder
