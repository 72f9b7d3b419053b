#include "mesh/adjacency.hpp"

#include <algorithm>
#include <cstdint>

namespace triorder {

Rows vertex_neighbours(std::span<const Index> indices, std::size_t vertex_count) {
  const Rows corners = group_by(indices, vertex_count);
  Rows graph;
  graph.starts.reserve(vertex_count + 1);
  graph.items.reserve(indices.size());
  std::vector<Index> seen_from(vertex_count, no_index);
  for (Index v = 0; v < vertex_count; ++v) {
    seen_from[v] = v;
    for (const Index corner : corners[v]) {
      for (const Index other : {indices[next_corner(corner)], indices[previous_corner(corner)]}) {
        if (seen_from[other] != v) graph.items.push_back(other);
        seen_from[other] = v;
      }
    }
    graph.starts.push_back(to_index(graph.items.size()));
  }
  return graph;
}

std::vector<Index> pair_edges(std::span<const Index> from, std::span<const Index> to,
                              std::size_t vertex_count) {
  std::vector<Index> lower(from.size());
  for (std::size_t e = 0; e < from.size(); ++e) {
    lower[e] = from[e] == to[e] ? no_index : std::min(from[e], to[e]);
  }
  const Rows at_lower = group_by(lower, vertex_count);

  std::vector<Index> twins = std::move(lower);
  std::fill(twins.begin(), twins.end(), no_index);
  std::vector<std::uint64_t> leaving;  // Far vertex in the high half, edge in the low.
  std::vector<std::uint64_t> arriving;
  for (Index v = 0; v < vertex_count; ++v) {
    leaving.clear();
    arriving.clear();
    for (const Index e : at_lower[v]) {
      if (from[e] == v) {
        leaving.push_back(std::uint64_t{to[e]} << 32 | e);
      } else {
        arriving.push_back(std::uint64_t{from[e]} << 32 | e);
      }
    }
    std::sort(leaving.begin(), leaving.end());
    std::sort(arriving.begin(), arriving.end());
    for (std::size_t l = 0, a = 0; l < leaving.size() && a < arriving.size();) {
      if (leaving[l] >> 32 < arriving[a] >> 32) {
        ++l;
      } else if (leaving[l] >> 32 > arriving[a] >> 32) {
        ++a;
      } else {
        twins[to_index(leaving[l])] = to_index(arriving[a]);
        twins[to_index(arriving[a])] = to_index(leaving[l]);
        ++l;
        ++a;
      }
    }
  }
  return twins;
}

std::vector<Index> twin_edges(std::span<const Index> indices, std::size_t vertex_count) {
  std::vector<Index> to(indices.size());
  for (Index t = 0; t < indices.size() / 3; ++t) {
    const bool degenerate = is_degenerate(indices, t);
    for (Index k = 0; k < 3; ++k) to[3 * t + k] = indices[3 * t + (degenerate ? k : (k + 1) % 3)];
  }
  return pair_edges(indices, to, vertex_count);
}

}  // namespace triorder
