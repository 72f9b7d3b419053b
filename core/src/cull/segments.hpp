// The nodes of a SegmentTree.
#pragma once

#include <glm/vec3.hpp>
#include <vector>

#include "support/basics.hpp"
#include "triorder/cull.hpp"

namespace triorder {

/// Its cone and sphere contain its children's, so what it decides, they decide too.
struct Segment {
  glm::dvec3 axis{0};  ///< Of a cone round the front faces' normals. Zero if none under 90 degrees wide fits.
  double cos_spread = 0;
  double sin_spread = 1;
  glm::dvec3 center{0};
  double radius = 0;
  TriangleRange triangles;
  Index parent = no_index;
  Index second_child = no_index;  ///< no_index in a leaf. The first child is the next segment.

  bool is_leaf() const { return second_child == no_index; }
};

/// One binary tree for each part, in preorder.
struct SegmentTree::Nodes {
  std::vector<Segment> segments;
  std::vector<Index> roots;
};

}  // namespace triorder
