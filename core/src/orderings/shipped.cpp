// The rows of the table for the three orderings of reorder/: `fan`, `universal` and `tuned`.
#include <fmt/core.h>

#include "mesh/build.hpp"
#include "orderings/ordering.hpp"
#include "reorder/reorder.hpp"

namespace triorder {
namespace {

Sequence reorder_part(const Mesh& part, const PartJob& job, reorder::Method method,
                      std::span<const CacheModel> targets) {
  const reorder::Request request{.method = method,
                                 .targets = targets,
                                 .effort = job.options.effort,
                                 .seed = job.options.seed,
                                 .threads = job.threads,
                                 .vertex_numbers = job.mesh_vertices,
                                 .vertices_renumbered = job.options.vertices_renumbered,
                                 .task = job.task};
  reorder::Result result = reorder::order_triangles(part.indices, part.vertex_count(), request);
  Sequence sequence{.indices = std::move(result.drawing.indices),
                    .faces = std::move(result.drawing.triangles)};
  if (!part.corners.empty()) {
    const std::vector<Index> faces = triangle_faces(part);
    for (Index& face : sequence.faces) face = faces[face];
  }
  if (result.kept) {
    sequence.notices.push_back(fmt::format("kept the mesh's own order: none was found that is better for {}",
                                           targets.empty() ? "GPUs in general" : to_string(targets[0])));
  }
  return sequence;
}

}  // namespace

Ordering fan_ordering() {
  return {
      {.name = "fan",
       .group = group::cache,
       .summary = "One quick greedy pass that draws fans of triangles in narrow bands. Good on any cache."},
      [](const Mesh& part, const PartJob& job) { return reorder_part(part, job, reorder::Method::fan, {}); }};
}

Ordering universal_ordering() {
  return {
      {.name = "universal",
       .group = group::cache,
       .summary =
           "One order for every GPU: searches for fans of triangles that suit caches of all sizes at once."},
      [](const Mesh& part, const PartJob& job) {
        return reorder_part(part, job, reorder::Method::search, {});
      }};
}

Ordering tuned_ordering() {
  return {{.name = "tuned",
           .group = group::cache,
           .summary = "Searches for the order that shades the fewest vertices on the target cache. It may do "
                      "badly on others.",
           .uses_target = true},
          [](const Mesh& part, const PartJob& job) {
            return reorder_part(part, job, reorder::Method::search, {&job.options.target, 1});
          }};
}

}  // namespace triorder
