#include "mesh/precision.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/geometry.hpp"
#include "text/bytes.hpp"

namespace triorder {
namespace {

float nearest_float(double value) {
  constexpr double largest = std::numeric_limits<float>::max();
  return static_cast<float>(std::clamp(value, -largest, largest));
}

Vec3 relative_to(const Vec3d& origin, const Vec3d& position) {
  return {nearest_float(position[0] - origin[0]), nearest_float(position[1] - origin[1]),
          nearest_float(position[2] - origin[2])};
}

// A placement p -> Rp + t becomes p -> Rp + t + Rd - d for points that are relative to d.
void move_copy(Matrix& copy, const glm::dvec3& shift) {
  for (int row = 0; row < 3; ++row) {
    const glm::dvec3 turn(copy[row], copy[4 + row], copy[8 + row]);
    copy[12 + row] = nearest_float(copy[12 + row] + (glm::dot(turn, shift) - shift[row]));
  }
}

}  // namespace

Vec3d Mesh::precise_position(std::size_t v) const {
  if (has_digits(*this, v)) return precise_positions[v];
  return to_vec3d(to_glm(origin) + to_glm(positions[v]));
}

bool has_digits(const Mesh& mesh, std::size_t v) {
  return v < mesh.precise_positions.size() &&
         relative_to(mesh.origin, mesh.precise_positions[v]) == mesh.positions[v];
}

void add_position(Mesh& mesh, const Vec3d& position) {
  mesh.positions.push_back(relative_to({}, position));
  mesh.precise_positions.push_back(position);
}

void append_position(std::string& text, const Mesh& mesh, std::size_t v) {
  if (has_digits(mesh, v) || mesh.origin != Vec3d{}) {
    append_numbers(text, mesh.precise_position(v));
  } else {
    append_numbers(text, mesh.positions[v]);
  }
}

bool is_far(std::span<const Vec3> positions, double radii) {
  const Box box = bounding_box(positions);
  const glm::dvec3 distance = glm::abs(box.center());
  return std::max({distance.x, distance.y, distance.z}) > radii * box.radius();
}

void move_origin(Mesh& mesh, const Vec3d& origin) {
  if (origin == mesh.origin) return;
  for (std::size_t v = 0; v < mesh.vertex_count(); ++v) {
    const Vec3d position = mesh.precise_position(v);
    mesh.positions[v] = relative_to(origin, position);
    if (v < mesh.precise_positions.size()) mesh.precise_positions[v] = position;
  }
  for (Part& part : mesh.parts) {
    for (Matrix& copy : part.copies) move_copy(copy, to_glm(origin) - to_glm(mesh.origin));
  }
  mesh.origin = origin;
}

void recenter(Mesh& mesh, double radii) {
  if (!is_far(mesh.positions, radii)) return;
  // The floats may all have rounded to one point, so the box is measured again.
  Box box{to_glm(mesh.precise_position(0)), to_glm(mesh.precise_position(0))};
  for (std::size_t v = 1; v < mesh.vertex_count(); ++v) {
    const glm::dvec3 position = to_glm(mesh.precise_position(v));
    box = {glm::min(box.low, position), glm::max(box.high, position)};
  }
  if (box.radius() == 0) return;
  // A multiple of a power of two is subtracted exactly from the floats near it.
  const double step = std::ldexp(1.0, std::ilogb(box.radius()) + 1);
  Vec3d origin = mesh.origin;
  for (int k = 0; k < 3; ++k) {
    const double center = box.center()[k];
    if (std::abs(center - origin[k]) > radii * box.radius())
      origin[k] = center - std::remainder(center, step);
  }
  move_origin(mesh, origin);
}

}  // namespace triorder
