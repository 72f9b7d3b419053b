#include "triorder/order16.hpp"

#include <vector>

namespace triorder {

void optimize_indices(std::span<std::uint16_t> indices, std::size_t vertex_count, std::string_view ordering,
                      const OrderOptions& options) {
  std::vector<Index> wide(indices.begin(), indices.end());
  optimize_indices(wide, vertex_count, ordering, options);
  for (std::size_t i = 0; i < wide.size(); ++i) indices[i] = static_cast<std::uint16_t>(wide[i]);
}

}  // namespace triorder
