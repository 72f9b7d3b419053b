// What the studies and the diagnostics read from an IndexStream, beyond triorder/strips.hpp.
#pragma once

#include <cstddef>
#include <vector>

#include "cache/simulate.hpp"
#include "triorder/strips.hpp"

namespace triorder {

static_assert(IndexStream::restart == restart_index);

/// Throws Error unless the stream is as triorder/strips.hpp describes it, each strip ends on a real triangle,
/// and every vertex is below `vertex_count`.
void check_stream(const IndexStream& stream, std::size_t vertex_count = restart_index);

/// For each real triangle of a checked stream of strips, whether the GPU reverses it.
std::vector<bool> reversed_triangles(const IndexStream& stream);

/// The real triangles of a checked stream, three indices each.
std::vector<Index> decode(const IndexStream& stream);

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
