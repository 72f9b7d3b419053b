// Islands: the sets of triangles that are joined through shared vertices.
#pragma once

#include <span>
#include <vector>

#include "support/rows.hpp"

namespace triorder::reorder {

/// In the order of their first triangles.
struct Islands {
  Rows triangles;                    ///< Each island's, ascending.
  std::vector<Index> vertex_counts;  ///< Each island's.

  Index size() const { return to_index(vertex_counts.size()); }
};

Islands find_islands(std::span<const Index> indices, std::size_t vertex_count);

}  // namespace triorder::reorder
