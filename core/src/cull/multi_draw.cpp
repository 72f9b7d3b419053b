// From ranges of triangles to the arguments of glMultiDrawElements.
#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <limits>
#include <stdexcept>

#include "mesh/index_stream.hpp"
#include "triorder/cull.hpp"

namespace triorder {
namespace {

// Of an array with an element for each draw, the stretch that belongs to one part.
template <class T>
std::span<const T> of_part(const std::vector<T>& all, std::span<const Draw> draws, std::size_t part) {
  const auto own =
      std::ranges::equal_range(draws, part, {}, [](const Draw& d) { return std::size_t{d.part}; });
  return std::span(all).subspan(own.begin() - draws.begin(), own.size());
}

}  // namespace

MultiDraw::MultiDraw(const IndexStream& stream, std::size_t index_bytes) : index_bytes_(index_bytes) {
  if (index_bytes != 2 && index_bytes != 4) {
    throw std::invalid_argument(fmt::format("an index has 2 or 4 bytes, not {}", index_bytes));
  }
  check_stream(stream);
  if (stream.indices.size() > std::size_t{std::numeric_limits<std::int32_t>::max()}) {
    throw Error("the stream has more indices than OpenGL can count");
  }
  const bool strips = stream.primitive == Primitive::strip;
  const std::vector<Index>& lasts = stream.triangle_ends;
  for (const Index start : stream.part_starts) {
    part_starts_.push_back(strips ? to_index(std::ranges::lower_bound(lasts, start) - lasts.begin())
                                  : start / 3);
  }
  ends_.reserve(lasts.size());
  for (const Index last : lasts) ends_.push_back(last + 1);
  reversed_ = reversed_triangles(stream);

  draws_.reserve(stream.triangle_count());
  counts_.reserve(stream.triangle_count());
  offsets_.reserve(stream.triangle_count());
}

std::span<const Draw> MultiDraw::update(std::span<const TriangleRange> ranges) {
  clear();
  Index part = 0;
  Index covered = 0;
  for (const TriangleRange& range : ranges) {
    while (part + 1 < part_starts_.size() && range.first >= part_starts_[part + 1]) ++part;
    const bool in_part =
        part + 1 < part_starts_.size() && range.count <= part_starts_[part + 1] - range.first;
    if (!in_part || range.count == 0 || range.first < covered) {
      clear();
      throw std::invalid_argument(
          fmt::format("the range of {} triangles from {} is empty, out of order or not within one part",
                      range.count, range.first));
    }
    add(range, part);
    covered = range.end();
  }
  return draws_;
}

std::span<const std::int32_t> MultiDraw::counts(std::size_t part) const {
  return of_part(counts_, draws_, part);
}

std::span<const void* const> MultiDraw::offsets(std::size_t part) const {
  return of_part(offsets_, draws_, part);
}

void MultiDraw::clear() {
  draws_.clear();
  counts_.clear();
  offsets_.clear();
  triangles_drawn_ = 0;
}

void MultiDraw::add(TriangleRange range, Index part) {
  Draw draw{3 * range.first, 3 * range.count, part};
  triangles_drawn_ += range.count;
  if (!ends_.empty()) {
    draw.first_index = ends_[range.first] - 3;
    if (reversed_[range.first]) {
      assert(draw.first_index > 0 && "a strip does not begin reversed");
      --draw.first_index;
      // The extra index adds the triangle before, unless a swap lies between the two.
      if (range.first > 0 && ends_[range.first - 1] + 1 == ends_[range.first]) ++triangles_drawn_;
    }
    draw.index_count = ends_[range.end() - 1] - draw.first_index;
  }
  draws_.push_back(draw);
  counts_.push_back(static_cast<std::int32_t>(draw.index_count));
  // OpenGL takes an offset into the bound buffer in the place of a pointer.
  const std::uintptr_t offset = draw.first_index * index_bytes_;
  offsets_.push_back(reinterpret_cast<const void*>(offset));  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace triorder
