#include "progressive/surface.hpp"

#include <algorithm>
#include <cassert>

namespace triorder {
namespace {

std::vector<Index> part_starts_of(const Mesh& mesh) {
  std::vector<Index> starts;
  starts.reserve(mesh.parts.size() + 1);
  for (const Part& part : mesh.parts) starts.push_back(to_index(mesh.first_triangle(part.first_face)));
  starts.push_back(to_index(mesh.triangle_count()));
  return starts;
}

}  // namespace

Surface::Surface(std::span<const Index> indices, std::size_t vertex_count, std::span<const Index> part_starts)
    : indices_(indices.size()), links_(indices.size()), vertices_(vertex_count) {
  for (Index part = 0; part + 1 < part_starts.size(); ++part) parts_.resize(part_starts[part + 1], part);
  for (Index t = 0; t < parts_.size(); ++t)
    insert(t, {indices[3 * t], indices[3 * t + 1], indices[3 * t + 2]});
}

Surface::Surface(const Mesh& mesh) : Surface(mesh.indices, mesh.vertex_count(), part_starts_of(mesh)) {}

void Surface::fill_hole(const Star& star, std::span<const Corners> filling) {
  assert(filling.size() + 2 == star.triangles.size());
  for (const Index t : star.triangles) erase(t);
  for (std::size_t i = 0; i < filling.size(); ++i) insert(star.triangles[i], filling[i]);
}

void Surface::erase(Index triangle) {
  for (Index h = 3 * triangle; h < 3 * triangle + 3; ++h) {
    Vertex& vertex = vertices_[indices_[h]];
    const auto [previous, next] = links_[h];
    Index& link_here = previous == no_index ? vertex.first : links_[previous].next;
    assert(link_here == h && vertex.valence > 0 && "the triangle is in the surface");
    link_here = next;
    if (next != no_index) links_[next].previous = previous;
    --vertex.valence;
  }
}

void Surface::insert(Index triangle, const Corners& corners) {
  for (Index h = 3 * triangle; h < 3 * triangle + 3; ++h) {
    indices_[h] = corners[h % 3];
    Vertex& vertex = vertices_[indices_[h]];
    assert((vertex.first == no_index) == (vertex.valence == 0));
    links_[h] = {no_index, vertex.first};
    if (vertex.first != no_index) links_[vertex.first].previous = h;
    vertex.first = h;
    ++vertex.valence;
  }
}

const char* Surface::find_star(Index vertex, Star& star) {
  const char* const no_fan = "its triangles do not form one fan that winds one way";
  fan_.clear();
  for_each_corner(vertex, [&](Index h) { fan_.push_back(h); });
  assert(fan_.size() == valence(vertex));
  if (fan_.empty()) return "no triangle uses it at that point";
  const auto spoke_to = [&](Index neighbour) {
    const Index i = vertices_[neighbour].note;
    return i < fan_.size() && indices_[next_corner(fan_[i])] == neighbour ? i : no_index;
  };
  Index lowest = no_index;
  for (Index i = 0; i < fan_.size(); ++i) {
    if (part(fan_[i] / 3) != part(fan_[0] / 3)) return "it lies between two parts";
    if (is_degenerate(indices_, fan_[i] / 3)) return "one of its triangles uses a vertex twice";
    vertices_[indices_[next_corner(fan_[i])]].note = i;
    lowest = std::min(lowest, indices_[next_corner(fan_[i])]);
  }
  star.rim.clear();
  star.triangles.clear();
  // Starting from the lowest vertex makes the star the same in every order of the triangles.
  for (Index neighbour = lowest; star.rim.empty() || neighbour != lowest;) {
    const Index i = spoke_to(neighbour);
    if (i == no_index) return "it lies on a boundary or a seam";
    if (star.rim.size() == fan_.size()) return no_fan;
    star.rim.push_back(neighbour);
    star.triangles.push_back(fan_[i] / 3);
    neighbour = indices_[previous_corner(fan_[i])];
  }
  if (star.rim.size() != fan_.size() || fan_.size() < 3) return no_fan;
  for (Index i = 0; i < star.rim.size(); ++i) vertices_[star.rim[i]].note = i;
  return nullptr;
}

}  // namespace triorder
