// Segment-tree culling of one candidate, frame after frame.
#pragma once

#include <memory>
#include <vector>

#include "gpu/stage.hpp"
#include "measure/candidate.hpp"
#include "support/task.hpp"
#include "triorder/cull.hpp"

namespace triorder::app {

/// Of one frame, or the mean of several.
struct CullFigures {
  double culled_fraction = 0;  ///< Of the triangles, those not sent to the GPU.
  double back_facing_fraction = 0;
  double ranges = 0;
  double nodes_visited = 0;
  double cpu_ms = 0;
};

/// Eyes are in the space where `box` is the unit sphere.
class Culler {
 public:
  Culler(SharedCandidate candidate, const Box& box, Index smallest_segment, const Task& task = {});
  Culler(const Culler&) = delete;
  Culler& operator=(const Culler&) = delete;

  /// Moves the front. The figures lack `back_facing_fraction`, which takes a pass over every triangle.
  CullFigures update(const glm::dvec3& eye);
  double back_facing_fraction(const glm::dvec3& eye) const;

  std::span<const TriangleRange> ranges() const { return front_.ranges(); }
  std::span<const StageDraw> draws() const { return draws_; }

 private:
  Vec3 in_model(const glm::dvec3& eye) const;

  SharedCandidate candidate_;
  Box box_;
  SegmentTree tree_;
  Front front_;
  MultiDraw multi_draw_;
  std::vector<StageDraw> draws_;
};

}  // namespace triorder::app
