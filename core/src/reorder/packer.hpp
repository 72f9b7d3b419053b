// Choosing the order of islands. An island that straddles the end of a batch has the vertices along that cut
// shaded twice, so the aim is for batches to end between islands, or else where an island is thin.
#pragma once

#include <span>
#include <vector>

#include "cache/simulate.hpp"
#include "reorder/island_shape.hpp"
#include "reorder/islands.hpp"

namespace triorder::reorder {

/// The current batch of one cache.
struct OpenBatch {
  OpenBatch(const CacheModel& model, int cache_weight);

  Index max_triangles;
  Index max_vertices;
  int weight;  ///< What the cache's misses count, beside those of the others.
  BatchFill fill;
};

/// Hands out each island once. It looks only a fixed number of islands ahead, which keeps the time linear and
/// the order near the author's, so that overdraw stays much as it was.
class Packer {
 public:
  enum class Care { hasty, thorough };

  /// The islands and the batches must outlive it. The caller keeps the batches' fills up to date.
  Packer(const Islands& islands, std::span<const OpenBatch> batches, Care care);

  bool done() const { return first_ == waiting_.size(); }

  /// The island to draw next.
  Index take();

 private:
  struct Waiting {
    Index island;
    IslandShape shape;
    int cost_alone;  // Of its cuts when it starts a batch.
  };

  std::size_t choose(std::span<const Waiting> line) const;
  void admit();

  const Islands& islands_;
  std::span<const OpenBatch> batches_;
  bool hasty_;
  int total_weight_ = 0;
  Index next_ = 0;
  Index look_ahead_ = 0;
  std::vector<Waiting> waiting_;  // Oldest first. Those before `first_` have been taken.
  Index first_ = 0;
};

}  // namespace triorder::reorder
