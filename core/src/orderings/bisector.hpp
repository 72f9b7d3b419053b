// Balanced cuts of a set of triangles: the step that the recursive cut and the linear arrangement repeat.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh/graph_cut.hpp"
#include "support/task.hpp"

namespace triorder {

/// Each cut rearranges a piece, which is two or more triangles of the mesh, so that its sides follow one
/// another. A piece that is not connected is cut between its components, as evenly as they allow.
/// A cut uses its task only to be cancelled, so give it a slice of no length.
class Bisector {
 public:
  /// `indices` must outlive the bisector. `task` is asked whether to stop while the graph is built.
  Bisector(std::span<const Index> indices, std::size_t vertex_count, const CutOptions& options,
           const Task& task);

  /// Cuts the dual graph. Returns the size of the first side; neither is empty.
  std::size_t cut_triangles(std::span<Index> piece, const Task& task);

  /// Cuts the vertex graph. Returns where the triangles across the cut begin and end. Any of the three
  /// stretches may be empty, but none is the whole piece.
  std::array<std::size_t, 2> cut_vertices(std::span<Index> piece, const Task& task);

 private:
  std::size_t sort_by_search(std::span<Index> piece, const Task& task);
  std::vector<std::uint8_t> bisect(const Rows& graph, const Task& task) const;

  std::span<const Index> indices_;
  CutOptions options_;
  Rows dual_;
  std::vector<Index> triangle_scratch_;  ///< All no_index between calls, as is the next.
  std::vector<Index> vertex_scratch_;
  std::vector<Index> queue_;
};

}  // namespace triorder
