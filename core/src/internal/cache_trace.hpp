// One simulation written down, so that it can be looked at from any triangle.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "support/task.hpp"
#include "triorder/strips.hpp"

namespace triorder {

/// Triangles are the stream's real ones. The degenerate triangle of a swap counts with the next of these.
class CacheTrace {
 public:
  struct LookUp {
    Index vertex = 0;
    std::uint8_t corner = 0;
    bool missed = false;
    bool again = false;  ///< It missed, and its part has shaded it before. No order avoids the other misses.
  };

  struct Held {
    Index vertex = 0;
    bool in_reach = true;  ///< Of the look-back, for the next index. Otherwise that would miss.
  };

  /// The batch in which a triangle is drawn. Where the model has no limits, that is its part.
  struct Batch {
    Index number = 0;
    Index first = 0;  ///< Its first triangle.
    Index end = 0;
  };

  /// Throws as simulate_cache does.
  CacheTrace(const IndexStream& stream, std::size_t vertex_count, const CacheModel& model,
             const Task& task = {});

  Index triangle_count() const { return static_cast<Index>(firsts_.size() - 1); }
  std::size_t batch_count() const { return batch_triangles_.size(); }

  /// A strip does not look up the vertices that it has just sent.
  std::span<const LookUp> look_ups(Index triangle) const;

  /// Of the triangles from `first` up to `end`.
  std::size_t misses(Index first, Index end) const { return misses_before_[end] - misses_before_[first]; }

  Batch batch_of(Index triangle) const;

  /// What the cache holds once a triangle is drawn. For a FIFO, the last to enter is first. Otherwise the
  /// last used is.
  std::vector<Held> held_after(Index triangle) const;

 private:
  CacheModel model_;
  std::vector<LookUp> look_ups_;
  std::vector<Index> firsts_;           // Each triangle's first look-up, then their number.
  std::vector<Index> misses_before_;    // For each triangle, and then for the end.
  std::vector<Index> batch_triangles_;  // Where each batch begins.
  std::vector<Index> batch_look_ups_;
};

}  // namespace triorder
