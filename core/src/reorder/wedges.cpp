#include "reorder/wedges.hpp"

#include <algorithm>

namespace triorder::reorder {

void chain(std::span<Wedge> wedges) {
  const std::size_t count = wedges.size();
  for (std::size_t done = 0; done + 1 < count; ++done) {
    std::size_t next = count;
    if (done != 0) {
      for (std::size_t i = done; i < count; ++i) next = wedges[i].from == wedges[done - 1].to ? i : next;
    }
    if (next == count) {
      next = done;
      for (std::size_t i = done; i < count; ++i) {
        bool follows = false;
        for (std::size_t j = done; j < count; ++j) follows |= wedges[j].to == wedges[i].from;
        next = follows ? next : i;
      }
    }
    std::swap(wedges[done], wedges[next]);
  }
}

Rings::Rings(std::span<const Index> indices, std::size_t vertex_count)
    : starts_(vertex_count + 2), wedges_(indices.size()) {
  // Counted two places on, so that filling leaves each start where it belongs.
  for (const Index v : indices) ++starts_[v + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (Index t = 0; t < triangle_count(); ++t) {
    const Index a = indices[3 * t];
    const Index b = indices[3 * t + 1];
    const Index c = indices[3 * t + 2];
    wedges_[starts_[a + 1]++] = {b, c, t};
    wedges_[starts_[b + 1]++] = {c, a, b == a ? no_index : t};
    wedges_[starts_[c + 1]++] = {a, b, c == a || c == b ? no_index : t};
    has_degenerate_ = has_degenerate_ || a == b || b == c || c == a;
  }
  std::size_t irregular = 0;
  for (Index v = 0; v < vertex_count; ++v) {
    const Index valence = starts_[v + 1] - starts_[v];
    if (valence <= max_fan) chain(std::span(wedges_).subspan(starts_[v], valence));
    irregular += valence > 3 && valence != 6 ? 1 : 0;
  }
  irregular_percent_ = static_cast<int>(100 * irregular / std::max<std::size_t>(vertex_count, 1));
}

Drawing draw_fans(const Rings& rings, std::span<const Fan> fans) {
  Drawing drawing;
  drawing.indices.reserve(3 * std::size_t{rings.triangle_count()});
  drawing.triangles.reserve(rings.triangle_count());
  std::vector<bool> drawn(rings.triangle_count());
  for (const Fan fan : fans) {
    const std::span<const Wedge> ring = rings[fan.centre];
    std::uint32_t left = 0;
    for (Index i = 0; i < ring.size(); ++i) {
      left |= Index{ring[i].triangle != no_index && !drawn[ring[i].triangle]} << i;
    }
    const FanOrder order(left, to_index(ring.size()));
    const bool backward = fan.backward != 0;
    for (Index i = 0; i < order.size(); ++i) {
      const Wedge& wedge = ring[order(i, backward)];
      for (const Index v : fan_corners<Index>(fan.centre, wedge.from, wedge.to, backward))
        drawing.indices.push_back(v);
      drawing.triangles.push_back(wedge.triangle);
      drawn[wedge.triangle] = true;
    }
  }
  return drawing;
}

}  // namespace triorder::reorder
