// The index buffer that draws a Sequence, as triangle strips or as a list.
#pragma once

#include <cstddef>
#include <vector>

#include "triorder/order.hpp"

namespace triorder {

enum class Primitive { list, strip };

struct IndexStream {
  /// Stands between two strips of a part. It is the fixed restart index of OpenGL, Vulkan and Direct3D, and
  /// still is when narrowed to 16 bits.
  static constexpr Index restart = 0xffffffff;

  Primitive primitive = Primitive::list;
  /// For GL_TRIANGLES, or for GL_TRIANGLE_STRIP with primitive restart. A strip turns by a swap: a repeated
  /// vertex, which adds a triangle without area. The others are its real triangles.
  std::vector<Index> indices;
  std::vector<Index> part_starts;  ///< Each part's first index, then the number of indices.
  /// For strips, the place of each real triangle's last index. The triangle is that and the two before,
  /// reversed if they begin at an odd distance from the start of their strip.
  std::vector<Index> triangle_ends;

  std::size_t triangle_count() const {
    return primitive == Primitive::strip ? triangle_ends.size() : indices.size() / 3;
  }
};

/// The triangles keep their order and their winding. A sequence without strips comes out as a list whatever
/// is asked, so look at `primitive`. Only `indices`, `part_starts` and `strip_starts` are read. Throws Error
/// if they do not fit together.
IndexStream encode(const Sequence& sequence, Primitive wanted);

/// Simulates the indices that are really drawn, with an empty cache at each part. ACMR is per real triangle:
/// a miss on a swap or at the start of a strip counts toward the next real one. A batch that begins in
/// mid-strip looks the strip's last two vertices up again. Throws Error if the stream is inconsistent or a
/// vertex is not below `vertex_count`.
CacheStats simulate_cache(const IndexStream& stream, std::size_t vertex_count, const CacheModel& model);

}  // namespace triorder
