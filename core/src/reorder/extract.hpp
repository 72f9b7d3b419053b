// Taking some triangles out as a mesh of their own, and putting their order back.
#pragma once

#include <span>
#include <vector>

#include "reorder/reorder.hpp"

namespace triorder::reorder {

/// Some triangles, over vertices that are numbered by first use.
struct Piece {
  std::vector<Index> indices;
  std::vector<Index> triangles;  ///< Each one's place in the whole.
  std::vector<Index> vertices;   ///< Each one's number in the whole.

  /// A drawing of the piece, in the terms of the whole.
  Drawing in_whole(Drawing drawing) const {
    for (Index& v : drawing.indices) v = vertices[v];
    for (Index& t : drawing.triangles) t = triangles[t];
    return drawing;
  }
};

/// Makes each piece in time proportional to the piece. The indices must outlive it.
class Extractor {
 public:
  Extractor(std::span<const Index> indices, std::size_t vertex_count)
      : indices_(indices), places_(vertex_count) {}

  /// Only the piece that was added to last can be added to, unless it is empty.
  void add(Piece& piece, Index triangle) {
    piece.triangles.push_back(triangle);
    for (const Index v : indices_.subspan(3 * std::size_t{triangle}, 3)) {
      Index& place = places_[v];
      if (place >= piece.vertices.size() || piece.vertices[place] != v) {
        place = to_index(piece.vertices.size());
        piece.vertices.push_back(v);
      }
      piece.indices.push_back(place);
    }
  }

  Piece extract(std::span<const Index> triangles) {
    Piece piece;
    piece.indices.reserve(3 * triangles.size());
    piece.triangles.reserve(triangles.size());
    piece.vertices.reserve(triangles.size() + 2);
    for (const Index triangle : triangles) add(piece, triangle);
    return piece;
  }

 private:
  std::span<const Index> indices_;
  std::vector<Index> places_;  // Each vertex's number in the last piece that has it.
};

/// Appends the triangles of `from` between two places.
inline void append(Drawing& to, const Drawing& from, std::size_t begin, std::size_t end) {
  to.indices.insert(to.indices.end(), from.indices.data() + 3 * begin, from.indices.data() + 3 * end);
  to.triangles.insert(to.triangles.end(), from.triangles.data() + begin, from.triangles.data() + end);
}

inline void append(Drawing& to, const Drawing& from) {
  append(to, from, 0, from.triangles.size());
}

}  // namespace triorder::reorder
