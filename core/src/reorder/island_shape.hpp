// What can be said of an island from its numbers of triangles and vertices alone.
#pragma once

#include <algorithm>
#include <array>

#include "reorder/weights.hpp"
#include "support/basics.hpp"

namespace triorder::reorder {

/// The cost of about the vertices on the shortest line that cuts a corner of so many triangles off a sheet.
inline constexpr std::array<int, 65> corner_cuts = [] {
  std::array<int, 65> cuts{};
  for (int triangles = 1; triangles < std::ssize(cuts); ++triangles) {
    int side = 0;  // In sixteenths of an edge.
    while (side * side < 256 * triangles) ++side;
    cuts[triangles] = (16 + side) * miss_cost / 16;
  }
  return cuts;
}();

/// All but the two counts are estimates.
class IslandShape {
 public:
  IslandShape(Index triangles, Index vertices) : triangles_(triangles), vertices_(vertices) {
    // A strip has two more vertices than triangles, and a sheet has one fewer for each inner vertex. A sheet
    // with i inner vertices of t triangles is about 1 / (1 - 2i / t) quads wide.
    const Index inner = triangles + 2 - std::min(vertices, triangles + 2);
    const Index rim = triangles - std::min(2 * inner, triangles - 1);
    width_ =
        static_cast<int>(std::min<Index>(miss_cost + miss_cost * triangles / rim, (2 + inner) * miss_cost));
  }

  Index triangles() const { return triangles_; }
  Index vertices() const { return vertices_; }

  /// The cost of a cut after so many triangles.
  int cut(Index drawn) const {
    const Index smaller = std::min({drawn, triangles_ - drawn, to_index(corner_cuts.size() - 1)});
    return std::min(corner_cuts[smaller], width_);
  }

  /// The vertices of its first, or last, so many triangles.
  Index vertices_of(Index drawn) const {
    const Index along_cut = static_cast<Index>(cut(drawn)) / miss_cost;
    return std::max(3U, along_cut + (vertices_ - std::min(vertices_, along_cut)) * drawn / triangles_);
  }

  /// How many of its triangles fit into this room, if not all do.
  Index fitting(Index triangle_room, Index vertex_room) const {
    const Index most = std::min(triangle_room, triangles_ - 1);
    if (vertex_room >= vertices_) return most;
    const Index along_cut =
        std::min(static_cast<Index>(cut(std::min(vertex_room - 2, most))) / miss_cost, vertex_room - 1);
    return std::clamp<Index>((vertex_room - along_cut) * triangles_ / (vertices_ - along_cut),
                             std::min(1U, most), most);
  }

 private:
  Index triangles_;
  Index vertices_;
  int width_;  // The cost of a cut right across.
};

}  // namespace triorder::reorder
