// Connectivity in flat arrays. Nothing here assumes a manifold, and nothing is quadratic in a valence.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "support/rows.hpp"

namespace triorder {

/// The vertex graph: each vertex's distinct neighbours, without itself.
Rows vertex_neighbours(std::span<const Index> indices, std::size_t vertex_count);

/// Half-edge h runs from corner h to the next corner of triangle h / 3.
constexpr Index next_corner(Index h) {
  return h % 3 == 2 ? h - 2 : h + 1;
}

constexpr Index previous_corner(Index h) {
  return h % 3 == 0 ? h + 2 : h - 1;
}

using Corners = std::array<Index, 3>;

inline Corners corners_of(std::span<const Index> indices, std::size_t triangle) {
  return {indices[3 * triangle], indices[3 * triangle + 1], indices[3 * triangle + 2]};
}

/// The same for every rotation of a triangle.
inline Corners lowest_rotation(const Corners& c) {
  return std::min({c, Corners{c[1], c[2], c[0]}, Corners{c[2], c[0], c[1]}});
}

inline bool is_degenerate(std::span<const Index> indices, std::size_t triangle) {
  const Index* corner = &indices[3 * triangle];
  return corner[0] == corner[1] || corner[1] == corner[2] || corner[2] == corner[0];
}

/// Pairs each edge from[i] -> to[i] with one that runs the other way, or gives no_index.
/// Where more than two meet, they are paired in order. An edge whose ends are equal stays unpaired.
std::vector<Index> pair_edges(std::span<const Index> from, std::span<const Index> to,
                              std::size_t vertex_count);

/// pair_edges for the half-edges of a triangle list. Degenerate triangles stay unpaired.
std::vector<Index> twin_edges(std::span<const Index> indices, std::size_t vertex_count);

}  // namespace triorder
