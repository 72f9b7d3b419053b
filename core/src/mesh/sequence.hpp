// Between meshes, permutations and sequences.
#pragma once

#include <span>
#include <vector>

#include "triorder/order.hpp"

namespace triorder {

/// Throws Error unless the sequence's vertices and parts are the mesh's.
void check_sequence(const Mesh& mesh, const Sequence& sequence);

/// The sequence that draws the part's own triangles in the given order.
Sequence permuted_sequence(const Mesh& part, std::span<const Index> triangles);

/// For each triangle of `reordered`, the triangle of `indices` that it is, up to rotation.
std::vector<Index> match_triangles(std::span<const Index> indices, std::span<const Index> reordered,
                                   std::size_t vertex_count);

}  // namespace triorder
