// The peer's strips (Kapoulkine, meshoptimizer), for comparison.
#include <meshoptimizer.h>

#include "mesh/adjacency.hpp"
#include "mesh/index_stream.hpp"
#include "orderings/ordering.hpp"

namespace triorder {
namespace {

// The peer's stream, with restart markers, after the reordering that its manual asks for.
std::vector<Index> peer_strips(std::span<const Index> indices, std::size_t vertex_count, const Task& task) {
  if (indices.empty()) return {};
  std::vector<Index> reordered(indices.size());
  meshopt_optimizeVertexCacheStrip(reordered.data(), indices.data(), indices.size(), vertex_count);
  task.report(0.7);
  std::vector<Index> stream(meshopt_stripifyBound(indices.size()));
  stream.resize(
      meshopt_stripify(stream.data(), reordered.data(), reordered.size(), vertex_count, restart_index));
  return stream;
}

Sequence order_meshopt_strips(const Mesh& part, const PartJob& job) {
  // In the peer's stream a degenerate triangle could not be told from a swap, so each gets a strip here.
  std::vector<Index> proper;
  std::vector<Index> degenerate;
  for (std::size_t h = 0; h < part.indices.size(); ++h) {
    (is_degenerate(part.indices, h / 3) ? degenerate : proper).push_back(part.indices[h]);
  }
  const std::vector<Index> stream = peer_strips(proper, part.vertex_count(), job.task);

  std::vector<Index> drawn;
  std::vector<Index> strip_starts;
  drawn.reserve(part.indices.size());
  for (std::size_t i = 0, start = 0; i < stream.size(); ++i) {
    if (stream[i] == restart_index) start = i + 1;
    if (i == start) strip_starts.push_back(to_index(drawn.size() / 3));
    if (i < start + 2 || is_degenerate(std::span(stream).subspan(i - 2), 0)) continue;
    const std::size_t odd = (i - start) % 2;
    drawn.insert(drawn.end(), {stream[i - 2 + odd], stream[i - 1 - odd], stream[i]});
  }
  for (std::size_t t = drawn.size() / 3; t < part.triangle_count(); ++t) strip_starts.push_back(to_index(t));
  drawn.insert(drawn.end(), degenerate.begin(), degenerate.end());
  job.task.report(0.8);

  Sequence sequence = permuted_sequence(part, match_triangles(part.indices, drawn, part.vertex_count()));
  sequence.indices = std::move(drawn);
  sequence.strip_starts = std::move(strip_starts);
  return sequence;
}

}  // namespace

Ordering meshopt_strips_ordering() {
  return {{.name = "meshopt-strips",
           .group = group::peer,
           .summary = "meshopt_stripify after meshopt_optimizeVertexCacheStrip.",
           .peer = true},
          order_meshopt_strips};
}

}  // namespace triorder
