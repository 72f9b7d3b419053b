#include <algorithm>
#include <array>
#include <vector>

#include "cache/simulate.hpp"
#include "probe/fit.hpp"

namespace triorder {

CountInvocations simulated_device(const CacheModel& model) {
  return [model](std::span<const Index> indices, Primitive primitive) -> std::uint64_t {
    Index vertex_count = 0;
    std::vector<Index> triangle_ends;
    Index strip_start = 0;
    for (Index i = 0; i < indices.size(); ++i) {
      if (indices[i] == restart_index) {
        strip_start = i + 1;
        continue;
      }
      vertex_count = std::max(vertex_count, indices[i] + 1);
      if (primitive == Primitive::strip && i >= strip_start + 2) triangle_ends.push_back(i);
    }
    if (primitive == Primitive::strip && triangle_ends.empty()) return 0;
    const std::array<Index, 2> one_part{0, to_index(indices.size())};
    return simulate_draws({indices, one_part, triangle_ends}, vertex_count, model).misses;
  };
}

}  // namespace triorder
