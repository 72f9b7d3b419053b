// triorder/cull.hpp for callers that still hold a Sequence and a Task. New code includes that header.
#pragma once

#include "cull/back_facing.hpp"
#include "support/basics.hpp"
#include "support/progress.hpp"
#include "triorder/cull.hpp"

namespace triorder {

inline Mesh drawn_mesh(std::span<const Vec3> positions, const Sequence& sequence,
                       std::span<const Part> parts) {
  Mesh mesh;
  mesh.positions.assign(positions.begin(), positions.end());
  mesh.indices = sequence.indices;
  mesh.parts.assign(parts.begin(), parts.end());
  return mesh;
}

/// `parts` are those of apply(mesh, sequence).
inline std::size_t count_back_facing(std::span<const Vec3> positions, const Sequence& sequence,
                                     std::span<const Part> parts, const Vec3& eye) {
  return count_back_facing(drawn_mesh(positions, sequence, parts), eye);
}

namespace app {
struct SegmentTree : triorder::SegmentTree {
  using triorder::SegmentTree::SegmentTree;
  SegmentTree(std::span<const Vec3> positions, const Sequence& sequence, std::span<const Part> parts,
              Index smallest_segment = default_smallest_segment, const Task& task = {})
      : triorder::SegmentTree(drawn_mesh(positions, sequence, parts), smallest_segment, as_progress(task)) {}
};
}  // namespace app

}  // namespace triorder
