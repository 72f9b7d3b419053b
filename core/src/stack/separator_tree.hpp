// A mesh split again and again along vertex separators, down to single triangles.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/adjacency.hpp"
#include "support/task.hpp"
#include "triorder/order.hpp"

namespace triorder {

/// A stretch of SeparatorTree::triangles. With two triangles or more it is a node, and has two halves.
struct Submesh {
  Index first = 0;
  Index size = 0;
  Index node = 0;  ///< Nodes are numbered in preorder.

  bool is_triangle() const { return size == 1; }
};

/// The depth is logarithmic in the number of triangles, so it is safe to walk by recursion.
struct SeparatorTree {
  std::vector<Index> triangles;   ///< In drawing order. Each part keeps its place.
  std::vector<Index> left_sizes;  ///< For each node.
  Rows separators;                ///< For each node, the vertices that both its halves use.

  Submesh root() const { return {0, to_index(triangles.size()), 0}; }
  Submesh left(Submesh s) const { return {s.first, left_sizes[s.node], s.node + 1}; }
  Submesh right(Submesh s) const {
    const Index skipped = left_sizes[s.node];
    return {s.first + skipped, s.size - skipped, s.node + skipped};
  }
};

/// Effort::max starts from the tree of Effort::normal and never raises the stack that a part needs.
/// A part gets the same subtree alone as in its mesh.
SeparatorTree build_separator_tree(const Mesh& mesh, Effort effort, std::uint64_t seed,
                                   const Task& task = {});

/// For each vertex, how many separators lie above the first one that holds it. Labels::none if none does.
std::vector<Index> vertex_depths(const Mesh& mesh, const SeparatorTree& tree);

/// For each triangle in drawing order, how many separators lie above the first one that it touches.
/// Labels::none if it touches none.
std::vector<Index> separator_depths(const Mesh& mesh, const SeparatorTree& tree);

}  // namespace triorder
