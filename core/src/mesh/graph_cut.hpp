// Balanced cuts and separators, on METIS (Karypis and Kumar, 1998). The only place that calls it.
//
// METIS uses the process-wide rand() and signal handlers, so calls are made one at a time under a lock:
// they are safe from any thread, and repeatable as long as nothing else calls rand() meanwhile.
// Running out of memory in METIS is a std::bad_alloc.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/adjacency.hpp"

namespace triorder {

struct CutOptions {
  std::uint64_t seed = 1;
  int tries = 1;            ///< METIS keeps the best of this many.
  double imbalance = 0.05;  ///< How far a side may exceed its share.
  double left_share = 0.5;  ///< For bisect_graph only.
};

/// Splits a graph (symmetric, without loops or repeated edges) across few edges. Gives 0 or 1 for each
/// node, and with two nodes or more neither side is empty. `edge_weights` are none, or positive and
/// parallel to `graph.items`.
std::vector<std::uint8_t> bisect_graph(const Rows& graph, const CutOptions& options,
                                       std::span<const Index> edge_weights = {});

inline constexpr std::uint8_t in_separator = 2;

/// Gives 0, 1 or in_separator for each node, so that no edge joins a 0 to a 1. On tiny or dense graphs
/// a side may be empty.
std::vector<std::uint8_t> separate_graph(const Rows& graph, const CutOptions& options);

/// The graph induced by `nodes`, numbered by their places in that list. `scratch` has one entry for each
/// node of `graph`, all no_index, and is left that way.
Rows induced_graph(const Rows& graph, std::span<const Index> nodes, std::vector<Index>& scratch);

}  // namespace triorder
