// Orderings: ways to choose the sequence in which a mesh's triangles are drawn.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "triorder/cache.hpp"
#include "triorder/error.hpp"
#include "triorder/mesh.hpp"

namespace triorder {

/// A number for each triangle of a Sequence that shows how the ordering worked, such as its quad patch.
struct Labels {
  static constexpr Index none = 0xffffffff;

  std::string name;
  bool ordinal = false;  ///< The values are amounts (a depth), not identities (a cluster).
  std::vector<Index> values;
};

/// A mesh's triangles in drawing order. Corners may be rotated, polygons triangulated anew and edges split.
/// No triangle is flipped, dropped or repeated, and vertices keep their numbers.
struct Sequence {
  std::vector<Index> indices;      ///< Three for each triangle.
  std::vector<Index> faces;        ///< Each triangle's face in the mesh.
  std::vector<Index> part_starts;  ///< Each part's first triangle, then the number of triangles.
  /// Each strip's first triangle, ascending; empty without strips. Within a strip, each triangle shares
  /// an edge with the next. Every part begins a strip.
  std::vector<Index> strip_starts;
  /// Added vertices, numbered on from the mesh's. Each is the midpoint of two vertices of lower number.
  std::vector<std::array<Index, 2>> midpoints;
  std::vector<Labels> labels;
  std::vector<std::string> notices;  ///< What the user should be told.

  std::size_t triangle_count() const { return indices.size() / 3; }
};

enum class Effort { fast, normal, max };

struct OrderOptions {
  CacheModel target;  ///< The cache to aim at, for orderings that take one.
  Effort effort = Effort::normal;
  std::uint64_t seed = 1;
  unsigned threads = 0;  ///< 0 for one a core. The result does not depend on it.
  /// The caller will renumber vertices by first use, which matters to a direct-mapped target.
  bool vertices_renumbered = false;
  /// Values by Setting::name. Those of other orderings are checked and then ignored.
  std::map<std::string, std::string, std::less<>> settings;
  Progress progress;
  /// Several caches to aim at with one order. Unless it is empty, it takes the place of `target`.
  std::vector<CacheModel> targets;
  /// 0, or at least 1 for a pass that draws first what is likely to hide the rest. It may raise the misses
  /// by about this factor. Strips do not survive it.
  float overdraw = 0;
};

/// An option of one ordering: one of `choices` or, where there are none, a number from `min` to `max`.
struct Setting {
  std::string name;
  std::string help;
  std::string default_value;
  std::vector<std::string> choices;
  double min = 0;
  double max = 0;
};

struct OrderingInfo {
  std::string name;
  std::string group;
  std::string summary;
  bool peer = false;  ///< It calls meshoptimizer.
  bool uses_target = false;
  std::vector<Setting> settings;
};

/// Every ordering, in the order in which to show them.
std::vector<OrderingInfo> orderings();

/// Orders each part of `mesh`. The same arguments always give the same result.
/// Throws std::invalid_argument for an unknown ordering or setting, and Error for an inconsistent mesh.
Sequence order(const Mesh& mesh, std::string_view ordering, const OrderOptions& options = {});

/// Reorders a triangle list in place; a replacement for meshopt_optimizeVertexCache.
/// Throws as order() does, and std::invalid_argument if the ordering would add vertices.
/// Orderings that look at positions see none here: call order() for those.
void optimize_indices(std::span<Index> indices, std::size_t vertex_count,
                      std::string_view ordering = "universal", const OrderOptions& options = {});

/// The mesh as `sequence` draws it: triangles only, with added vertices interpolated.
/// With `renumber_vertices`, they are numbered by first use.
Mesh apply(const Mesh& mesh, const Sequence& sequence, bool renumber_vertices = false);

}  // namespace triorder
