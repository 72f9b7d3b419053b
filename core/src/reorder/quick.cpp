#include "reorder/quick.hpp"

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

// Exact up to `limit`.
std::size_t short_batch_misses(std::span<const Index> indices, std::size_t vertex_count, std::size_t limit) {
  std::vector<Index> last_uses = large_vector<Index>(vertex_count);
  static_assert(ShortBatch::never == 0);
  ShortBatch cache;
  std::size_t misses = 0;
  for (std::size_t i = 0; i < indices.size() && misses <= limit; i += 3) {
    const unsigned missed =
        cache.draw(last_uses[indices[i]], last_uses[indices[i + 1]], last_uses[indices[i + 2]]);
    misses += missed - (missed >> 1) - (missed >> 2);  // The number of its three bits.
  }
  return misses;
}

}  // namespace

Drawing quick_order(std::span<const Index> indices, std::size_t vertex_count, const Task& task) {
  Rows corners = group_by(indices, vertex_count);
  if (is_smooth(corners)) return band_order(indices, std::move(corners), fitted_band_tables(), task);
  return walk_order(indices, std::move(corners), fitted_walk_tables(), task);
}

bool is_quickly_seen_better(std::span<const Index> order, std::span<const Index> rival,
                            std::size_t vertex_count, const Task& task) {
  const std::size_t own = short_batch_misses(order, vertex_count, Judge::no_limit);
  const std::size_t far_worse = own + own / 9;
  const std::size_t other = short_batch_misses(rival, vertex_count, far_worse);
  if (other > far_worse) return true;
  const Judge amd({&measured::amd_gcn, 1}, vertex_count, {}, 1, task);
  return own + amd.misses(order) < other + amd.misses(rival);
}

}  // namespace triorder::reorder
