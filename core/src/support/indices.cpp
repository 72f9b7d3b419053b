#include "support/indices.hpp"

#include <algorithm>
#include <string>

#include "triorder/error.hpp"

namespace triorder {

void check_range(std::span<const Index> indices, std::size_t vertex_count) {
  Index highest = 0;
  for (const Index v : indices) highest = std::max(highest, v);
  if (indices.empty() || highest < vertex_count) return;
  const auto place = std::find(indices.begin(), indices.end(), highest) - indices.begin();
  throw Error("index " + std::to_string(place) + " is " + std::to_string(highest) + ", but there are only " +
              std::to_string(vertex_count) + " vertices");
}

void check_indices(std::span<const Index> indices, std::size_t vertex_count) {
  if (indices.size() % 3 != 0)
    throw Error(std::to_string(indices.size()) + " indices are not whole triangles");
  if (indices.size() >= no_index || vertex_count >= no_index) {
    throw Error("the mesh is too large for 32-bit indices");
  }
  check_range(indices, vertex_count);
}

std::vector<Index> vertices_by_first_use(std::span<const Index> indices, std::size_t vertex_count) {
  std::vector<Index> vertices;
  vertices.reserve(vertex_count);
  std::vector<bool> seen(vertex_count);
  for (const Index v : indices) {
    if (!seen[v]) vertices.push_back(v);
    seen[v] = true;
  }
  for (Index v = 0; v < vertex_count; ++v) {
    if (!seen[v]) vertices.push_back(v);
  }
  return vertices;
}

std::vector<Index> invert(std::span<const Index> map, std::size_t count) {
  std::vector<Index> inverse(count, no_index);
  for (Index i = 0; i < map.size(); ++i) inverse[map[i]] = i;
  return inverse;
}

}  // namespace triorder
