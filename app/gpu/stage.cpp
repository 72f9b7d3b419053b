#include "gpu/stage.hpp"

#include <glad/gl.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "shaders.hpp"

namespace triorder::app {
namespace {

// The mesh's own, or else the mean of the triangles' at each vertex.
std::vector<Vec3> vertex_normals(const Mesh& mesh) {
  if (!mesh.normals.empty()) return mesh.normals;
  std::vector<glm::dvec3> sums(mesh.vertex_count(), glm::dvec3(0));
  for (std::size_t t = 0; t < mesh.triangle_count(); ++t) {
    const glm::dvec3 normal = area_normal(mesh.positions, mesh.indices, t);
    for (std::size_t k = 0; k < 3; ++k) sums[mesh.indices[3 * t + k]] += normal;
  }
  std::vector<Vec3> normals;
  normals.reserve(sums.size());
  for (const glm::dvec3& sum : sums) normals.push_back(to_vec3(unit_or_zero(sum)));
  return normals;
}

}  // namespace

std::vector<StageDraw> whole_parts(const Mesh& mesh, const IndexStream& stream) {
  std::vector<StageDraw> draws;
  draws.reserve(mesh.parts.size());
  for (std::size_t p = 0; p < mesh.parts.size(); ++p) {
    draws.push_back(
        {stream.part_starts[p], stream.part_starts[p + 1] - stream.part_starts[p], mesh.parts[p].clockwise});
  }
  return draws;
}

StageMesh::StageMesh(const Mesh& mesh, const IndexStream& stream, const Box& box, const Workload& workload)
    : primitive_(stream.primitive),
      // The last 16-bit value is the restart marker.
      index_bytes_(workload.short_indices && mesh.vertex_count() <= 0xffff ? 2 : 4) {
  struct Vertex {
    Vec3 position;
    Vec3 normal;
    Vec2 texcoord;
  };
  const std::size_t stride = workload.vertex_stride;
  const std::vector<Vec3> normals = vertex_normals(mesh);
  std::vector<std::byte> bytes(stride * mesh.vertex_count());
  for (std::size_t v = 0; v < mesh.vertex_count(); ++v) {
    const Vertex vertex{to_vec3(box.normalised(mesh.positions[v])), normals[v],
                        mesh.texcoords.empty() ? Vec2{} : mesh.texcoords[v]};
    std::memcpy(&bytes[v * stride], &vertex, std::min(stride, sizeof vertex));
  }
  glBindVertexArray(array_.id());
  fill_buffer(vertices_, GL_ARRAY_BUFFER, bytes);
  bind_attribute(0, 3, stride, offsetof(Vertex, position));
  if (stride >= offsetof(Vertex, texcoord)) bind_attribute(1, 3, stride, offsetof(Vertex, normal));
  if (stride >= sizeof(Vertex)) bind_attribute(2, 2, stride, offsetof(Vertex, texcoord));
  if (has_short_indices()) {
    std::vector<std::uint16_t> narrow(stream.indices.size());
    std::transform(stream.indices.begin(), stream.indices.end(), narrow.begin(),
                   [](Index v) { return static_cast<std::uint16_t>(v); });
    fill_buffer(indices_, GL_ELEMENT_ARRAY_BUFFER, std::as_bytes(std::span(narrow)));
  } else {
    fill_buffer(indices_, GL_ELEMENT_ARRAY_BUFFER, std::as_bytes(std::span(stream.indices)));
  }
  require_spare_memory();
}

Stage::Stage(const Workload& workload)
    : workload_(workload),
      target_(static_cast<int>(workload.width), static_cast<int>(workload.height)),
      shader_(workload.shader_name.empty() ? "timed.vert" : workload.shader_name,
              workload.shader_name.empty() ? shaders::timed_vert : workload.shader_source) {}

void Stage::draw_frame(const StageMesh& mesh, std::span<const StageDraw> draws,
                       const glm::dmat4& view_projection, const std::function<bool()>& go_on) {
  target_.clear({0, 0, 0, 1});
  glEnable(GL_DEPTH_TEST);
  glEnable(GL_CULL_FACE);
  const bool strips = mesh.primitive_ == Primitive::strip;
  (strips ? glEnable : glDisable)(GL_PRIMITIVE_RESTART);
  glPrimitiveRestartIndex(mesh.has_short_indices() ? 0xffff : restart_index);
  shader_.use(workload_.vertex_load);
  glBindVertexArray(mesh.array_.id());
  // A whole number of llvmpipe's batches, so that the cuts cost it no vertex.
  const std::size_t piece = go_on ? 256 * 1023 : no_index;
  clockwise_.clear();
  counts_.clear();
  offsets_.clear();
  for (const StageDraw& draw : draws) {
    const std::size_t step = strips ? draw.count : piece;
    for (std::size_t done = 0; done < draw.count; done += step) {
      clockwise_.push_back(draw.clockwise);
      counts_.push_back(static_cast<int>(std::min(step, draw.count - done)));
      offsets_.push_back(buffer_offset((draw.first + done) * mesh.index_bytes_));
    }
  }

  const unsigned instances = std::max(1U, workload_.instances);
  const auto tiles = static_cast<unsigned>(std::ceil(std::sqrt(instances)));
  for (unsigned instance = 0; instance < instances; ++instance) {
    const unsigned row = instance / tiles;
    glm::dmat4 tile(1);
    tile[0][0] = tile[1][1] = 1.0 / tiles;
    tile[3][0] = (2.0 * (instance % tiles) + 1) / tiles - 1;
    tile[3][1] = (2.0 * row + 1) / tiles - 1;
    shader_.place(tile * view_projection);
    for (std::size_t first = 0, end = 0; first < counts_.size(); first = end) {
      if (go_on && !go_on()) return;
      for (std::size_t sent = 0; end < counts_.size() && clockwise_[end] == clockwise_[first] && sent < piece;
           ++end) {
        sent += counts_[end];
      }
      glFrontFace(clockwise_[first] ? GL_CW : GL_CCW);
      glMultiDrawElements(strips ? GL_TRIANGLE_STRIP : GL_TRIANGLES, &counts_[first],
                          mesh.has_short_indices() ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT, &offsets_[first],
                          static_cast<GLsizei>(end - first));
    }
  }
}

}  // namespace triorder::app
