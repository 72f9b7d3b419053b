#include "reorder/search/rings.hpp"

#include "support/rows.hpp"

namespace triorder::reorder {

Rings::Rings(std::span<const Index> indices, std::size_t vertex_count) : indices_(indices), starts_{0} {
  const Rows corners = group_by(indices, vertex_count);
  starts_.reserve(vertex_count + 1);
  wedges_.reserve(indices.size());
  std::vector<std::uint8_t> places(indices.size());  // Of each corner's triangle, in the ring of its vertex.
  for (Index v = 0; v < vertex_count; ++v) {
    if (corners[v].size() <= max_ring) {
      std::array<Wedge, max_ring> ring;
      std::size_t count = 0;
      for (const Index corner : corners[v]) {
        const bool repeats = count != 0 && ring[count - 1].triangle == corner / 3;
        if (!repeats) ring[count++] = wedge_at(indices, corner);
      }
      chain(std::span(ring).first(count));
      for (std::size_t place = 0; place < count; ++place) {
        const Wedge& wedge = ring[place];
        wedges_.push_back({wedge.first, wedge.second, wedge.triangle, 0, 0, wedge.flipped});
        for (Index corner = 3 * wedge.triangle; corner < 3 * wedge.triangle + 3; ++corner) {
          places[corner] = indices[corner] == v ? static_cast<std::uint8_t>(place) : places[corner];
        }
      }
    }
    starts_.push_back(to_index(wedges_.size()));
  }
  for (RingWedge& wedge : wedges_) {
    const auto place_at = [&](Index v) {
      const Index corner = 3 * wedge.triangle;
      return places[corner + Index{indices[corner] != v} * (1 + Index{indices[corner + 1] != v})];
    };
    wedge.first_place = place_at(wedge.first);
    wedge.second_place = place_at(wedge.second);
  }
}

}  // namespace triorder::reorder
