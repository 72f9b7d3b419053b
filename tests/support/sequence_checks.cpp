#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "mesh/adjacency.hpp"
#include "mesh/geometry.hpp"
#include "mesh/index_stream.hpp"
#include "support/meshes.hpp"

namespace triorder::test {
namespace {

// A sum of directed edges, in which opposite ones cancel.
class EdgeSum {
 public:
  void add(Index a, Index b, int times) {
    if (a == b) return;
    const std::pair key = std::minmax({a, b});
    counts_[key] += a < b ? times : -times;
    if (counts_[key] == 0) counts_.erase(key);
  }

  // Replaces the halves of each split edge by the whole, the latest midpoint first.
  void undo_splits(const Sequence& sequence, Index first_added) {
    while (!counts_.empty()) {
      Index middle = 0;
      for (const auto& entry : counts_) middle = std::max(middle, entry.first.second);
      if (middle < first_added) return;
      const auto [a, b] = sequence.midpoints[middle - first_added];
      const auto half = counts_.find({a, middle});
      if (half == counts_.end()) return;
      const int times = half->second;
      add(a, middle, -times);
      add(middle, b, -times);
      add(a, b, times);
    }
  }

  bool empty() const { return counts_.empty(); }

 private:
  std::map<std::pair<Index, Index>, int> counts_;
};

// Triangles cover a face once, with its winding, if their edges add up to its outline and none folds over.
std::string face_fault(const Mesh& mesh, const Mesh& drawn, const Sequence& sequence, std::size_t f,
                       std::span<const Index> triangles) {
  const std::span<const Index> face = mesh.face(f);
  EdgeSum edges;
  std::vector<Index> added;
  for (std::size_t i = 0; i < face.size(); ++i) edges.add(face[i], face[(i + 1) % face.size()], -1);
  for (const Index t : triangles) {
    for (Index h = 3 * t; h < 3 * t + 3; ++h) {
      const Index v = sequence.indices[h];
      edges.add(v, sequence.indices[next_corner(h)], 1);
      if (v >= mesh.vertex_count()) {
        added.push_back(v);
      } else if (std::find(face.begin(), face.end(), v) == face.end()) {
        return "has a foreign vertex";
      }
    }
  }
  edges.undo_splits(sequence, to_index(mesh.vertex_count()));
  if (!edges.empty()) return "does not keep its outline and winding";
  if (added.empty() && triangles.size() != face.size() - 2) return "has the wrong number of triangles";

  glm::dvec3 normal(0);
  for (std::size_t t = mesh.first_triangle(f); t < mesh.first_triangle(f + 1); ++t) {
    normal += area_normal(mesh.positions, mesh.indices, t);
  }
  double excess = 0;
  for (std::size_t t = mesh.first_triangle(f); t < mesh.first_triangle(f + 1); ++t) {
    excess -= std::abs(glm::dot(normal, area_normal(mesh.positions, mesh.indices, t)));
  }
  for (const Index t : triangles)
    excess += std::abs(glm::dot(normal, area_normal(drawn.positions, drawn.indices, t)));
  return excess > 1e-3 * glm::dot(normal, normal) ? "is covered by triangles that fold over" : "";
}

std::string strip_fault(const Sequence& sequence) {
  const std::vector<Index>& starts = sequence.strip_starts;
  if (std::adjacent_find(starts.begin(), starts.end(), std::greater_equal<>()) != starts.end() ||
      !std::includes(starts.begin(), starts.end(), sequence.part_starts.begin(),
                     sequence.part_starts.end() - 1)) {
    return "strips are out of order or cross parts";
  }
  const IndexStream stream = encode(sequence, Primitive::strip);
  if (strip_cost(stream).strips != starts.size()) return "a strip is not connected";
  const std::vector<Index> decoded = decode(stream);
  if (decoded.size() != sequence.indices.size()) return "the strips decode to another number of triangles";
  for (std::size_t t = 0; t < sequence.triangle_count(); ++t) {
    if (lowest_rotation(corners_of(decoded, t)) != lowest_rotation(corners_of(sequence.indices, t)))
      return "the strips decode wrongly";
  }
  return "";
}

}  // namespace

std::string sequence_fault(const Mesh& mesh, const Sequence& sequence) {
  const Mesh drawn = apply(mesh, sequence);
  if (sequence.faces.size() != sequence.triangle_count()) return "not one face for each triangle";
  for (const Labels& labels : sequence.labels) {
    if (labels.values.size() != sequence.triangle_count()) return "not one label for each triangle";
  }
  for (std::size_t p = 0; p < mesh.parts.size(); ++p) {
    for (Index t = sequence.part_starts[p]; t < sequence.part_starts[p + 1]; ++t) {
      if (sequence.faces[t] - mesh.parts[p].first_face >= mesh.parts[p].face_count) {
        return fmt::format("triangle {} left its part", t);
      }
    }
  }
  const Rows face_triangles = group_by(sequence.faces, mesh.face_count());
  for (std::size_t f = 0; f < mesh.face_count(); ++f) {
    const std::string fault = face_fault(mesh, drawn, sequence, f, face_triangles[f]);
    if (!fault.empty()) return fmt::format("face {} {}", f, fault);
  }
  return sequence.strip_starts.empty() ? "" : strip_fault(sequence);
}

void expect_valid_ordering(const Ordering& ordering, const OrderOptions& options) {
  for (const auto& [name, mesh] : awkward_meshes()) {
    SCOPED_TRACE(ordering.info.name + " on " + name);
    OrderOptions threaded = options;
    threaded.threads = 1;
    const Sequence first = order(mesh, ordering, threaded);
    EXPECT_EQ(sequence_fault(mesh, first), "");
    threaded.threads = 3;
    const Sequence second = order(mesh, ordering, threaded);
    EXPECT_TRUE(first.indices == second.indices && first.faces == second.faces &&
                first.strip_starts == second.strip_starts && first.midpoints == second.midpoints);
  }
}

double acmr(const Mesh& mesh, const Sequence& sequence, std::string_view cache) {
  return simulate_cache(encode(sequence, Primitive::list), mesh.vertex_count() + sequence.midpoints.size(),
                        parse_cache_model(cache))
      .acmr;
}

}  // namespace triorder::test
