// The triangles round each vertex, as the fan orderings see them.
//
// These orderings draw only whole fans: all the triangles that a vertex has left. So a triangle has been
// drawn exactly when one of its vertices has no corner left, and one count for each vertex is all the state.
#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "reorder/reorder.hpp"

namespace triorder::reorder {

/// A vertex with more corners is a hub. Its triangles are drawn from their other vertices where possible.
inline constexpr Index max_fan = 24;

/// A triangle seen from one corner: it winds from that centre to `from` to `to`.
struct Wedge {
  Index from;
  Index to;
  Index triangle;
};

/// Puts wedges of one centre in winding order, each open run from its start. Not for hubs: it is not linear.
void chain(std::span<Wedge> wedges);

/// A wedge's corners, rotated so that the vertex which the fan reaches last is looked up last.
template <class T>
constexpr std::array<T, 3> fan_corners(T centre, T from, T to, bool backward) {
  return {backward ? to : centre, backward ? centre : from, backward ? from : to};
}

/// One wedge for each corner of each vertex, chained unless it is a hub. Where a degenerate triangle repeats
/// a vertex, only one of its wedges there names the triangle; the others have no_index.
class Rings {
 public:
  Rings(std::span<const Index> indices, std::size_t vertex_count);

  std::span<const Wedge> operator[](Index v) const {
    return {wedges_.data() + starts_[v], wedges_.data() + starts_[v + 1]};
  }
  Index triangle_count() const { return to_index(wedges_.size() / 3); }
  bool has_degenerate() const { return has_degenerate_; }

  /// The percentage of vertices whose valence is not 6. Up to 3 counts as a regular boundary.
  int irregular_percent() const { return irregular_percent_; }

 private:
  std::vector<Index> starts_;
  std::vector<Wedge> wedges_;
  bool has_degenerate_ = false;
  int irregular_percent_ = 0;
};

/// The places in a ring whose bits are set in `left`, in drawing order.
class FanOrder {
 public:
  FanOrder(std::uint32_t left, Index ring_size) {
    // Begin after a gap, so that a run that wraps round the end of the ring stays whole.
    const std::uint32_t starts = left & ~(left << 1 | left >> (ring_size - 1));
    const int start = starts != 0 ? std::countr_zero(starts) : 0;
    for (std::uint32_t bits = std::rotr(left, start); bits != 0; bits &= bits - 1) {
      places_[size_++] = static_cast<std::uint8_t>((std::countr_zero(bits) + start) % 32);
    }
  }

  Index size() const { return size_; }
  Index operator()(Index i, bool backward) const { return places_[backward ? size_ - 1 - i : i]; }

 private:
  std::array<std::uint8_t, max_fan> places_{};
  Index size_ = 0;
};

struct Fan {
  Index centre : 31;
  Index backward : 1;  ///< Against the winding.
};

Drawing draw_fans(const Rings& rings, std::span<const Fan> fans);

}  // namespace triorder::reorder
