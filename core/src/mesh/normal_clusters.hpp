#pragma once

#include <glm/vec3.hpp>
#include <span>
#include <vector>

#include "support/task.hpp"
#include "triorder/mesh.hpp"

namespace triorder {

/// Connected regions of triangles that face about the same way.
struct NormalClusters {
  std::vector<Index> of_triangle;
  std::vector<glm::dvec3> normals;  ///< Each cluster's mean by area: a unit vector, or zero without area.
};

/// Grows clusters greedily within `tolerance` radians of a seed's normal, which settles their number, then
/// moves their borders by Variational Shape Approximation. `twins` are those of twin_edges.
NormalClusters cluster_normals(const Mesh& mesh, std::span<const Index> twins, double tolerance,
                               const Task& task = {});

}  // namespace triorder
