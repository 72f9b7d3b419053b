// What the program measures and shows of a mesh and its order, beyond cache misses.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "support/task.hpp"
#include "triorder/strips.hpp"

namespace triorder {

/// The triangles of one part, as a stretch of `mesh.indices`.
std::span<const Index> part_indices(const Mesh& mesh, std::size_t part);

/// For each vertex, the first one at its precise position: the one that weld() merges it into.
/// Negative zero equals zero.
std::vector<Index> first_equal_positions(const Mesh& mesh);

/// The first real triangle of each batch, ascending.
std::vector<Index> batch_starts(const IndexStream& stream, std::size_t vertex_count, const CacheModel& model);

/// For each triangle of a checked mesh, its island: the triangles of one part that shared vertices join. They
/// are numbered in the order of their first triangles.
std::vector<Index> triangle_islands(const Mesh& mesh);

/// The two cost models of Evans, Skiena and Varshney, in vertices sent. Restart markers are free.
struct StripCost {
  std::size_t strips = 0;
  std::size_t swaps = 0;
  std::size_t gl = 0;      ///< Triangles + 2 strips: Iris GL had a free swap command.
  std::size_t opengl = 0;  ///< The same with the swaps added.
};

/// Counted from a stream of strips.
StripCost strip_cost(const IndexStream& stream);

/// The sum, over the vertices of each part, of the distance from the first triangle that uses the vertex to
/// the last. It is what `mla` minimises.
std::uint64_t arrangement_length(const Sequence& sequence);

/// How long a sequence keeps its vertices waiting (Diaz-Gutierrez et al., 2005, Figure 7).
/// Each vertex's greatest distance between two successive uses, counted in triangles: 1 if they are
/// neighbours in the sequence, 0 if only one triangle uses it. Unused vertices are left out.
struct ReuseDistances {
  /// Vertices by that distance. Bin 0 holds 0 and 1, and bin k those above 2^(k-1) and up to 2^k.
  std::vector<std::size_t> histogram;
  std::size_t vertices = 0;  ///< The sum of the bins.
  double bound = 0;          ///< Bar-Yehuda and Gotsman's 12.72 sqrt(vertices).
  double share_under_bound = 0;
};

/// `indices` is a triangle list, such as Sequence::indices.
ReuseDistances reuse_distances(std::span<const Index> indices);

/// The exact count that culling is measured against. Tests every triangle of a checked mesh. As in OpenGL,
/// one without area on the screen counts as back-facing.
std::size_t count_back_facing(const Mesh& mesh, const Vec3& eye);

/// Tutte's drawing of a disc (Tutte, How to Draw a Graph, 1963), as in Bogomjakov and Gotsman's Figure 3.
struct TutteDrawing {
  std::vector<Vec2> positions;  ///< For each vertex, in the unit disc. Empty if the mesh is no disc.
  std::string obstacle;         ///< If it is none, a sentence that says why.
};

/// Spaces the boundary evenly round the unit circle and puts every other vertex at the centroid of its
/// neighbours, so that triangles wind counter-clockwise and none overlap. Only connectivity counts.
/// An unused vertex is at the origin.
TutteDrawing draw_tutte(const Mesh& mesh, const Task& task = {});

}  // namespace triorder
