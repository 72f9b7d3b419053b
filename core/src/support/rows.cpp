#include "support/rows.hpp"

#include <numeric>

#include "support/huge_pages.hpp"

namespace triorder {

Rows group_by(std::span<const Index> keys, std::size_t key_count) {
  Rows rows;
  // Shifted by one more than usual, so that filling leaves the starts in place.
  rows.starts = large_vector<Index>(key_count + 2);
  for (const Index key : keys) {
    if (key != no_index) ++rows.starts[key + 2];
  }
  std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
  rows.items = large_vector<Index>(rows.starts.back());
  for (Index i = 0; i < keys.size(); ++i) {
    if (keys[i] != no_index) rows.items[rows.starts[keys[i] + 1]++] = i;
  }
  rows.starts.pop_back();
  return rows;
}

Rows vertex_triangles(std::span<const Index> indices, std::size_t vertex_count) {
  Rows rows = group_by(indices, vertex_count);
  for (Index& corner : rows.items) corner /= 3;
  return rows;
}

}  // namespace triorder
