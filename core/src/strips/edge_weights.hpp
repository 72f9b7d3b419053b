// Weights that steer a single strip: one for each half-edge, from 0 to 1, equal on twins. The strip keeps
// off heavy edges. `twins` are those of twin_edges.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/normal_clusters.hpp"

namespace triorder {

/// The paper's weights for the vertex cache: 1 on a breadth-first tree with at most one edge a triangle.
std::vector<float> tree_weights(const Mesh& mesh, std::span<const Index> twins, const Task& task);

/// Ours for the vertex cache: 0 round each of a dense set of vertices of which no two are neighbours, so
/// that the strip draws all their triangles in one turn, and 1 elsewhere.
std::vector<float> fan_weights(const Mesh& mesh, std::uint64_t seed, const Task& task);

/// The paper's weights for culling: 0 within a cluster, and between two the logarithm of their angle.
std::vector<float> cluster_weights(const NormalClusters& clusters, std::span<const Index> twins);

}  // namespace triorder
