// Comparing orders of the same triangles.
#pragma once

#include <limits>
#include <span>

#include "support/basics.hpp"
#include "support/task.hpp"
#include "triorder/cache.hpp"

namespace triorder::reorder {

/// Counts an order's misses in several caches together.
class Judge {
 public:
  static constexpr std::size_t no_limit = std::numeric_limits<std::size_t>::max();

  /// `numbers` is as for race_order, and may be empty if no cache is direct-mapped. The spans must outlive
  /// it.
  Judge(std::span<const CacheModel> models, std::size_t vertex_count, std::span<const Index> numbers,
        unsigned threads, const Task& task)
      : models_(models), vertex_count_(vertex_count), numbers_(numbers), threads_(threads), task_(task) {}

  /// Exact up to `limit`. Beyond it, the count may stop early.
  std::size_t misses(std::span<const Index> indices, std::size_t limit = no_limit) const;

 private:
  std::span<const CacheModel> models_;
  std::size_t vertex_count_;
  std::span<const Index> numbers_;
  unsigned threads_;
  Task task_;
};

}  // namespace triorder::reorder
