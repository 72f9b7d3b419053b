#include "reorder/quick.hpp"

#include <cassert>
#include <utility>

#include "reorder/bands.hpp"
#include "reorder/judge.hpp"
#include "reorder/short_batch.hpp"
#include "reorder/walk.hpp"
#include "support/huge_pages.hpp"

namespace triorder::reorder {
namespace {

// Bands need room, and rings of about six triangles.
bool is_smooth(const Rows& corners) {
  constexpr std::size_t crowded = 10;  // Triangles at one vertex. A scan has almost no such vertex.
  std::size_t vertices = 0;
  std::size_t crowded_corners = 0;
  for (std::size_t v = 0; v < corners.size(); ++v) {
    const std::size_t count = corners[v].size();
    vertices += count != 0 ? 1 : 0;
    crowded_corners += count >= crowded ? count : 0;
  }
  // A closed surface has half a vertex for each triangle, and rims and seams add to that.
  const std::size_t triangles = corners.items.size() / 3;
  return vertices <= triangles * 55 / 100 && crowded_corners <= corners.items.size() / 50;
}

// Counts an order's misses on `nvidia-gl`, only as far as it is asked to.
class ShortBatchCount {
 public:
  ShortBatchCount(std::span<const Index> indices, std::size_t vertex_count)
      : rest_(indices), last_uses_(large_vector<Index>(vertex_count)) {
    static_assert(ShortBatch::never == 0);
  }

  // Whether no vertex is shaded twice. It must be the first question.
  bool is_at_floor() {
    assert(misses_ == 0);
    std::size_t vertices = 0;
    while (!rest_.empty() && misses_ == vertices) {
      const auto is_new = [&](Index v) { return Index{last_uses_[v] == ShortBatch::never}; };
      const Index a = rest_[0];
      const Index b = rest_[1];
      const Index c = rest_[2];
      vertices += is_new(a) + (b != a ? is_new(b) : 0) + (c != a && c != b ? is_new(c) : 0);
      draw_next();
    }
    return misses_ == vertices;
  }

  // Exact up to `limit`.
  std::size_t misses(std::size_t limit = Judge::no_limit) {
    while (!rest_.empty() && misses_ <= limit) draw_next();
    return misses_;
  }

 private:
  TRIORDER_INLINE void draw_next() {
    misses_ +=
        ShortBatch::count(cache_.draw(last_uses_[rest_[0]], last_uses_[rest_[1]], last_uses_[rest_[2]]));
    rest_ = rest_.subspan(3);
  }

  std::span<const Index> rest_;
  std::vector<Index> last_uses_;
  ShortBatch cache_;
  std::size_t misses_ = 0;
};

}  // namespace

Drawing quick_order(std::span<const Index> indices, std::size_t vertex_count, const Task& task) {
  Rows corners = group_by(indices, vertex_count);
  if (is_smooth(corners)) return band_order(indices, std::move(corners), fitted_band_tables(), task);
  return walk_order(indices, std::move(corners), fitted_walk_tables(), task).drawing;
}

std::optional<Drawing> better_quick_order(std::span<const Index> indices, std::size_t vertex_count,
                                          const Task& task) {
  const Judge amd({&measured::amd_gcn, 1}, vertex_count, {}, 1, task.slice(0.95, 0.95));
  ShortBatchCount given(indices, vertex_count);
  if (given.is_at_floor() && amd.misses(indices) == given.misses()) return std::nullopt;

  Rows corners = group_by(indices, vertex_count);
  Walked found;
  if (is_smooth(corners)) {
    found.drawing = band_order(indices, std::move(corners), fitted_band_tables(), task.slice(0, 0.95));
    found.misses = ShortBatchCount(found.drawing.indices, vertex_count).misses();
  } else {
    found = walk_order(indices, std::move(corners), fitted_walk_tables(), task.slice(0, 0.95));
  }
  const std::size_t far_worse = found.misses + found.misses / 9;
  const bool better = given.misses(far_worse) > far_worse ||
                      found.misses + amd.misses(found.drawing.indices) < given.misses() + amd.misses(indices);
  return better ? std::optional(std::move(found.drawing)) : std::nullopt;
}

}  // namespace triorder::reorder
