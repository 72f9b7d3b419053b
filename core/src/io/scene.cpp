#include "io/scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>

#include "io/source.hpp"
#include "mesh/geometry.hpp"
#include "text/scanner.hpp"

namespace triorder {
namespace {

// Measures what lies below each node without expanding it.
class SceneChecker {
 public:
  explicit SceneChecker(const Scene& scene) : scene_(scene), sizes_(scene.nodes.size()) {}

  std::size_t placements(Index node, std::size_t depth = 0) {
    Size& size = sizes_[node];
    if (size.open)
      throw Error(fmt::format("{} contains itself: the nodes form a cycle", scene_.describe(node)));
    if (depth + std::max<std::size_t>(size.height, 1) > max_nesting) {
      throw Error(
          fmt::format("{} nests nodes deeper than the limit of {}", scene_.describe(node), max_nesting));
    }
    if (size.height != 0) return size.placements;
    size = {.placements = 1 + scene_.nodes[node].parts.size(), .height = 1, .open = true};
    for (const Index child : scene_.nodes[node].children) {
      size.placements = std::min(size.placements + placements(child, depth + 1), max_placements + 1);
      size.height = std::max(size.height, sizes_[child].height + 1);
    }
    size.open = false;
    return size.placements;
  }

 private:
  struct Size {
    std::size_t placements = 0;
    std::size_t height = 0;
    bool open = false;
  };
  const Scene& scene_;
  std::vector<Size> sizes_;
};

class Placer {
 public:
  Placer(const Scene& scene, std::span<const Index> vertex_starts, Mesh& mesh, const Task& task)
      : scene_(scene), vertex_starts_(vertex_starts), mesh_(mesh), task_(task), undo_(mesh.parts.size()) {}

  void visit(Index node, const glm::dmat4& outer) {
    if (visits_++ % 4096 == 0) task_.report(placed_, mesh_.parts.size());
    const glm::dmat4 transform = outer * scene_.nodes[node].transform;
    for (const Index part : scene_.nodes[node].parts) place(part, transform, node);
    for (const Index child : scene_.nodes[node].children) visit(child, transform);
  }

 private:
  float finite(double value, Index node) const {
    const float narrowed = to_float(value);
    if (std::isfinite(narrowed)) return narrowed;
    throw Error(fmt::format("{} is moved beyond the range of numbers", scene_.describe(node)));
  }

  void place(Index p, const glm::dmat4& transform, Index node) {
    const double determinant = glm::determinant(glm::dmat3(transform));
    // A scale of zero is a way to hide a part.
    if (determinant == 0) return;
    Part& part = mesh_.parts[p];
    if (undo_[p]) {
      const glm::dmat4 relative = transform * *undo_[p];
      Matrix& copy = part.copies.emplace_back();
      for (int i = 0; i < 16; ++i) copy[i] = finite(relative[i / 4][i % 4], node);
      return;
    }
    ++placed_;
    undo_[p] = glm::inverse(transform);
    if (transform == glm::dmat4(1)) return;
    if (determinant < 0) part.clockwise = !part.clockwise;
    const glm::dmat3 for_normals = glm::transpose(glm::dmat3(*undo_[p]));
    for (Index v = vertex_starts_[p]; v < vertex_starts_[p + 1]; ++v) {
      const glm::dvec4 moved = transform * glm::dvec4(to_glm(mesh_.positions[v]), 1);
      mesh_.positions[v] = {finite(moved.x, node), finite(moved.y, node), finite(moved.z, node)};
      if (!mesh_.normals.empty())
        mesh_.normals[v] = to_vec3(unit_or_zero(for_normals * to_glm(mesh_.normals[v])));
    }
  }

  const Scene& scene_;
  std::span<const Index> vertex_starts_;
  Mesh& mesh_;
  const Task& task_;
  std::vector<std::optional<glm::dmat4>> undo_;  // The inverse of each part's first placement.
  std::size_t visits_ = 0;
  std::size_t placed_ = 0;
};

template <class T>
void append_attribute(const std::vector<T>& added, std::size_t before, std::size_t after, const T& filler,
                      std::vector<T>& values) {
  if (added.empty() && values.empty()) return;
  values.resize(before, filler);
  values.insert(values.end(), added.begin(), added.end());
  values.resize(after, filler);
}

}  // namespace

void check_scene(const Scene& scene) {
  SceneChecker checker(scene);
  for (Index node = 0; node < scene.nodes.size(); ++node) checker.placements(node);
  std::size_t placements = 0;
  for (const Index root : scene.roots) placements += checker.placements(root);
  if (placements > max_placements) {
    throw Error(fmt::format("the scene expands to more than the limit of {} placed nodes", max_placements));
  }
}

void place_parts(const Scene& scene, std::span<const Index> vertex_starts, Mesh& mesh, const Task& task) {
  Placer placer(scene, vertex_starts, mesh, task);
  for (const Index root : scene.roots) placer.visit(root, glm::dmat4(1));
}

void append_vertices(const Mesh& part, Mesh& mesh) {
  const std::size_t before = mesh.vertex_count();
  const std::size_t after = before + part.vertex_count();
  check_limit(after, max_vertices, "vertices");
  append_attribute(part.positions, before, after, {}, mesh.positions);
  append_attribute(part.normals, before, after, {}, mesh.normals);
  append_attribute(part.texcoords, before, after, {}, mesh.texcoords);
  append_attribute(part.colors, before, after, {1, 1, 1}, mesh.colors);
}

}  // namespace triorder
