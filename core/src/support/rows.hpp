// Lists of numbers in flat arrays.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "support/basics.hpp"

namespace triorder {

/// A list of numbers for each row, in compressed sparse row form.
struct Rows {
  std::vector<Index> starts{0};
  std::vector<Index> items;

  std::size_t size() const { return starts.size() - 1; }
  std::span<const Index> operator[](std::size_t row) const {
    return {items.data() + starts[row], items.data() + starts[row + 1]};
  }
};

/// For each key below `key_count`, the places in `keys` that hold it, ascending. no_index is left out.
Rows group_by(std::span<const Index> keys, std::size_t key_count);

/// The triangles at each vertex, ascending. A degenerate triangle is listed once for each corner.
Rows vertex_triangles(std::span<const Index> indices, std::size_t vertex_count);

}  // namespace triorder
