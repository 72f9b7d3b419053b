#include "mesh/index_stream.hpp"

#include <algorithm>
#include <array>

namespace triorder {
namespace {

using Triangle = std::array<Index, 3>;

Triangle rotated(std::span<const Index> indices, Index triangle, Index by) {
  const Index* corner = &indices[3 * std::size_t{triangle}];
  return {corner[by], corner[(by + 1) % 3], corner[(by + 2) % 3]};
}

// The far corner of a triangle that has the edge a -> b, or no_index.
Index far_corner(std::span<const Index> indices, Index triangle, Index a, Index b) {
  for (Index k = 0; k < 3; ++k) {
    const Triangle corners = rotated(indices, triangle, k);
    if (corners[0] == a && corners[1] == b) return corners[2];
  }
  return no_index;
}

// Whether a strip that enters a triangle by its edge a -> b can leave by another edge for the next one.
// Triangles back to back share all their edges, and there the wrong way in would cut the strip short.
bool leads_on(std::span<const Index> indices, Index triangle, Index end, Index a, Index b) {
  const Index far = far_corner(indices, triangle, a, b);
  return triangle + 1 == end || far_corner(indices, triangle + 1, far, b) != no_index ||
         far_corner(indices, triangle + 1, a, far) != no_index;
}

// The rotation of a strip's first triangle that ends on the edge to the second.
Triangle opening(std::span<const Index> indices, Index first, Index end) {
  Triangle best = rotated(indices, first, 0);
  for (Index k = 0; k < 3 && first + 1 < end; ++k) {
    const Triangle corners = rotated(indices, first, k);
    if (far_corner(indices, first + 1, corners[2], corners[1]) == no_index) continue;
    best = corners;
    if (leads_on(indices, first + 1, end, corners[2], corners[1])) break;
  }
  return best;
}

// Writes one strip from triangle `first`, as far toward `end` as its triangles connect, and returns where it
// stopped.
Index write_strip(std::span<const Index> indices, Index first, Index end, IndexStream& stream) {
  std::vector<Index>& out = stream.indices;
  const std::size_t start = out.size();
  for (const Index v : opening(indices, first, end)) out.push_back(v);
  stream.triangle_ends.push_back(to_index(out.size() - 1));

  for (Index t = first + 1; t < end; ++t) {
    const std::size_t size = out.size();
    const Index older = out[size - 3];
    const Index middle = out[size - 2];
    const Index newest = out[size - 1];
    const bool odd = (size - start) % 2 == 1;
    const auto [a, b] = odd ? std::pair(newest, middle) : std::pair(middle, newest);
    const Index straight = far_corner(indices, t, a, b);
    const Index swapped = odd ? far_corner(indices, t, older, newest) : far_corner(indices, t, newest, older);
    if (straight == no_index && swapped == no_index) return t;
    if (swapped != no_index && (straight == no_index || !leads_on(indices, t, end, a, b))) {
      out.back() = older;
      out.push_back(newest);
      ++stream.triangle_ends.back();
      out.push_back(swapped);
    } else {
      out.push_back(straight);
    }
    stream.triangle_ends.push_back(to_index(out.size() - 1));
  }
  return end;
}

}  // namespace

IndexStream encode(const Sequence& sequence, Primitive wanted) {
  IndexStream stream;
  if (wanted == Primitive::list || sequence.strip_starts.empty()) {
    stream.indices = sequence.indices;
    for (const Index start : sequence.part_starts) stream.part_starts.push_back(3 * start);
    return stream;
  }
  stream.primitive = Primitive::strip;
  stream.triangle_ends.reserve(sequence.triangle_count());
  auto next_strip = sequence.strip_starts.begin();
  for (std::size_t part = 0; part + 1 < sequence.part_starts.size(); ++part) {
    stream.part_starts.push_back(to_index(stream.indices.size()));
    const Index part_end = sequence.part_starts[part + 1];
    for (Index t = sequence.part_starts[part]; t < part_end;) {
      if (t != sequence.part_starts[part]) stream.indices.push_back(restart_index);
      while (next_strip != sequence.strip_starts.end() && *next_strip <= t) ++next_strip;
      const Index end =
          next_strip == sequence.strip_starts.end() ? part_end : std::min(*next_strip, part_end);
      t = write_strip(sequence.indices, t, end, stream);
    }
  }
  stream.part_starts.push_back(to_index(stream.indices.size()));
  return stream;
}

std::vector<Index> decode(const IndexStream& stream) {
  if (stream.primitive == Primitive::list) return stream.indices;
  std::vector<Index> triangles;
  triangles.reserve(3 * stream.triangle_count());
  auto next_part = stream.part_starts.begin();
  auto next_end = stream.triangle_ends.begin();
  Index strip_start = 0;
  for (Index i = 0; next_end != stream.triangle_ends.end(); ++i) {
    if (i == *next_part) strip_start = *next_part++;
    if (stream.indices[i] == restart_index) strip_start = i + 1;
    if (i != *next_end) continue;
    ++next_end;
    const Index odd = (i - strip_start) % 2;
    triangles.insert(triangles.end(),
                     {stream.indices[i - 2 + odd], stream.indices[i - 1 - odd], stream.indices[i]});
  }
  return triangles;
}

StripCost strip_cost(const IndexStream& stream) {
  const auto restarts =
      static_cast<std::size_t>(std::count(stream.indices.begin(), stream.indices.end(), restart_index));
  StripCost cost;
  if (stream.indices.empty()) return cost;
  cost.strips = restarts + stream.part_starts.size() - 1;
  cost.gl = stream.triangle_count() + 2 * cost.strips;
  cost.opengl = stream.indices.size() - restarts;
  cost.swaps = cost.opengl - cost.gl;
  return cost;
}

CacheStats simulate_cache(const IndexStream& stream, std::size_t vertex_count, const CacheModel& model) {
  return simulate_draws({stream.indices, stream.part_starts, stream.triangle_ends}, vertex_count, model);
}

std::vector<Index> batch_starts(const IndexStream& stream, std::size_t vertex_count,
                                const CacheModel& model) {
  std::vector<Index> starts;
  simulate_draws({stream.indices, stream.part_starts, stream.triangle_ends}, vertex_count, model, &starts);
  return starts;
}

}  // namespace triorder
