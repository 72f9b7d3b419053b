// Meshes and checks that many tests share.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "orderings/ordering.hpp"

namespace triorder::test {

struct NamedMesh {
  std::string name;
  Mesh mesh;
};

/// Small meshes with boundaries, many pieces and parts, non-manifold edges, degenerate, repeated and
/// flipped triangles, concave polygons and high valence.
std::vector<NamedMesh> awkward_meshes();

/// A mesh of one part from literal faces.
Mesh polygon_mesh(std::vector<Vec3> positions, const std::vector<std::vector<Index>>& faces);

/// Six quads.
Mesh cube();

/// A disc of triangles round one vertex.
Mesh wheel(Index spokes);

/// Triangles over random vertices: degenerate, repeated and non-manifold.
Mesh random_triangles(Index vertices, Index triangles, std::uint64_t seed);

/// `count` copies of a mesh side by side, as one part or one part each.
Mesh repeated(const Mesh& mesh, Index count, bool as_parts);

/// The Stanford bunny from the glmark2-data package (69,666 triangles), which the test script installs.
inline constexpr const char* bunny_path = "/usr/share/glmark2/models/bunny.obj";

/// Why `sequence` is no valid drawing of `mesh`, or nothing. Each face must be covered exactly once, with
/// its winding, in its part; strips must be connected and decode to the same triangles.
std::string sequence_fault(const Mesh& mesh, const Sequence& sequence);

/// Expects a valid sequence on every awkward mesh, and the same one on another number of threads.
void expect_valid_ordering(const Ordering& ordering, const OrderOptions& options = {});

/// Of the sequence as a triangle list.
double acmr(const Mesh& mesh, const Sequence& sequence, std::string_view cache);

}  // namespace triorder::test
