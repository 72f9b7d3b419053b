// Where an order can be cut and joined to another at no cost.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "triorder/cache.hpp"

namespace triorder::reorder {

/// Scores a cut after each number of triangles, from 0 to all. A cache adds to the score where it would begin
/// a batch if the next triangle had three new vertices. It adds the length of the batch that ends, since a
/// longer one has more to lose from falling out of step.
std::vector<std::uint16_t> batch_ends(std::span<const Index> indices, std::size_t vertex_count,
                                      std::span<const CacheModel> models);

}  // namespace triorder::reorder
