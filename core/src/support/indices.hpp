// Checking and renumbering a list of indices.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "support/basics.hpp"

namespace triorder {

/// Throws Error unless every index is below `vertex_count`.
void check_range(std::span<const Index> indices, std::size_t vertex_count);

/// Throws Error unless `indices` is whole triangles over `vertex_count` vertices.
void check_indices(std::span<const Index> indices, std::size_t vertex_count);

/// The vertices in the order in which `indices` first uses them, then those that it never does.
std::vector<Index> vertices_by_first_use(std::span<const Index> indices, std::size_t vertex_count);

/// The inverse of a one-to-one map into `count` numbers, with no_index where nothing maps.
std::vector<Index> invert(std::span<const Index> map, std::size_t count);

}  // namespace triorder
