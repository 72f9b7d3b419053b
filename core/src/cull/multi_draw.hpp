// From ranges of triangles to the arguments of glMultiDrawElements.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "cull/segment_tree.hpp"
#include "mesh/index_stream.hpp"

namespace triorder {

/// A stretch of IndexStream::indices. For strips it may hold restarts, so primitive restart must be on.
struct Draw {
  Index first_index = 0;
  Index index_count = 0;
};

class MultiDraw {
 public:
  /// Keeps no reference to the stream.
  explicit MultiDraw(const IndexStream& stream);

  /// Makes one draw for each range, without allocating. Returns draws(). OpenGL reverses every second
  /// triangle of a strip, so a range that begins on such a one is drawn from one index earlier.
  std::span<const Draw> update(std::span<const TriangleRange> ranges);

  std::span<const Draw> draws() const { return draws_; }

  /// The real triangles in draws(): those of the ranges, and any that an earlier start brought in.
  std::size_t triangles_drawn() const { return triangles_drawn_; }

 private:
  std::vector<Draw> alone_;  ///< What draws each triangle of strips by itself. Empty for a list.
  std::vector<Draw> draws_;
  std::size_t triangles_drawn_ = 0;
};

}  // namespace triorder
