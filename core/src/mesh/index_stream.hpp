// The indices that OpenGL is really sent for a Sequence.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "cache/simulate.hpp"
#include "triorder/order.hpp"

namespace triorder {

enum class Primitive { list, strip };

struct IndexStream {
  Primitive primitive = Primitive::list;
  /// GL_TRIANGLES, or GL_TRIANGLE_STRIP with swaps as repeated vertices and restart_index between the
  /// strips of a part.
  std::vector<Index> indices;
  std::vector<Index> part_starts;  ///< Each part's first index, then the number of indices.
  /// For strips, the place of each real triangle's last index. The triangle is that and the two before,
  /// reversed if they begin at an odd distance from the start of their strip.
  std::vector<Index> triangle_ends;

  std::size_t triangle_count() const {
    return primitive == Primitive::strip ? triangle_ends.size() : indices.size() / 3;
  }
};

/// A sequence without strips comes out as a list whatever is asked. Winding is always kept, so a strip
/// whose first turn goes against OpenGL's alternation pays a swap for it.
IndexStream encode(const Sequence& sequence, Primitive wanted);

/// The real triangles of a stream, three indices each.
std::vector<Index> decode(const IndexStream& stream);

/// Simulates the indices that are really drawn, with an empty cache at each part. ACMR is per real
/// triangle: a miss on a swap or at the start of a strip counts toward the next real one. A batch that
/// begins in mid-strip looks the strip's last two vertices up again.
CacheStats simulate_cache(const IndexStream& stream, std::size_t vertex_count, const CacheModel& model);

/// The first real triangle of each batch, ascending.
std::vector<Index> batch_starts(const IndexStream& stream, std::size_t vertex_count, const CacheModel& model);

/// The two cost models of Evans, Skiena and Varshney, in vertices sent. Restart markers are free.
struct StripCost {
  std::size_t strips = 0;
  std::size_t swaps = 0;
  std::size_t gl = 0;      ///< Triangles + 2 strips: Iris GL had a free swap command.
  std::size_t opengl = 0;  ///< The same with the swaps added.
};

/// Counted from a stream of strips.
StripCost strip_cost(const IndexStream& stream);

}  // namespace triorder
