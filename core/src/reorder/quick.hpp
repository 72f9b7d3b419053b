// The ordering `fan`: one greedy pass, of the kind that suits the mesh.
#pragma once

#include <optional>

#include "reorder/reorder.hpp"

namespace triorder::reorder {

/// Bands for a large smooth surface, and a walk for all else. There is at least one triangle.
Drawing quick_order(std::span<const Index> indices, std::size_t vertex_count, const Task& task = {});

/// The same, if it is better than the order given, as far as `fan` has time to tell: with a tenth fewer
/// misses on `nvidia-gl`, or else fewer on that and `amd-gcn` together.
std::optional<Drawing> better_quick_order(std::span<const Index> indices, std::size_t vertex_count,
                                          const Task& task);

}  // namespace triorder::reorder
