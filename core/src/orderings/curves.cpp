// The snake and the Hilbert curve (Bogomjakov and Gotsman, 2001, Figure 2): through the cells of a regular
// grid, and through space on any other mesh. The Hilbert curve is stretched to rectangles of any size as in
// Cerveny's generalised Hilbert curve. In space it uses Skilling, Programming the Hilbert Curve, 2004.
#include <algorithm>
#include <cmath>
#include <glm/vec2.hpp>
#include <tuple>

#include "mesh/geometry.hpp"
#include "mesh/grid.hpp"
#include "orderings/ordering.hpp"
#include "support/basics.hpp"

namespace triorder {
namespace {

using Cell = glm::ivec2;

std::vector<Cell> snake_cells(int columns, int rows) {
  std::vector<Cell> cells;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) cells.emplace_back(y % 2 == 0 ? x : columns - 1 - x, y);
  }
  return cells;
}

// Fills `length` cells in direction `along` by `width` in direction `across`, ending on the line it starts
// on.
void fill_hilbert(Cell start, Cell along, int length, Cell across, int width, std::vector<Cell>& cells) {
  if (width == 1 || length == 1) {
    for (int i = 0; i < length * width; ++i) cells.push_back(start + i * (width == 1 ? along : across));
    return;
  }
  // A stretch of even length can end beside the next one.
  const auto even_half = [](int size) { return size / 2 + (size > 2 ? size / 2 % 2 : 0); };
  if (2 * length > 3 * width) {
    const int half = even_half(length);
    fill_hilbert(start, along, half, across, width, cells);
    fill_hilbert(start + half * along, along, length - half, across, width, cells);
    return;
  }
  const int low = even_half(width);
  fill_hilbert(start, across, low, along, length / 2, cells);
  fill_hilbert(start + low * across, along, length, across, width - low, cells);
  fill_hilbert(start + (length - 1) * along + (low - 1) * across, -across, low, -along, length - length / 2,
               cells);
}

std::vector<Cell> hilbert_cells(int columns, int rows) {
  std::vector<Cell> cells;
  if (columns >= rows) {
    fill_hilbert({0, 0}, {1, 0}, columns, {0, 1}, rows, cells);
  } else {
    fill_hilbert({0, 0}, {0, 1}, rows, {1, 0}, columns, cells);
  }
  return cells;
}

// Each cell begins with the triangle by which the curve enters it.
std::vector<Index> follow_cells(const Grid& grid, std::span<const Cell> curve) {
  const auto side_toward = [](Cell step) {
    return step.x > 0 ? Grid::right : step.x < 0 ? Grid::left : step.y > 0 ? Grid::top : Grid::bottom;
  };
  std::vector<Index> triangles;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const std::array<Index, 4>& cell = grid.cells[std::size_t{grid.columns} * curve[i].y + curve[i].x];
    const Cell back = i > 0 ? curve[i - 1] - curve[i] : curve[0] - curve[1 % curve.size()];
    const int entry = side_toward(back);
    triangles.insert(triangles.end(), {cell[entry], cell[(entry + 2) % 4]});
  }
  return triangles;
}

// The triangles' centres, with the longest side of their box as x and the shortest as z, from 0 up.
struct Centres {
  std::vector<glm::dvec3> points;
  glm::dvec3 extent{0};
  int shortest_axis = 0;
};

Centres find_centres(const Mesh& part) {
  const Box box = bounding_box(part.positions);
  const glm::dvec3 size = box.high - box.low;
  std::array<int, 3> axes{0, 1, 2};
  std::ranges::sort(axes, [&](int a, int b) { return std::pair(-size[a], a) < std::pair(-size[b], b); });
  const auto turned = [&](const glm::dvec3& v) { return glm::dvec3(v[axes[0]], v[axes[1]], v[axes[2]]); };
  Centres centres{std::vector(part.triangle_count(), glm::dvec3(0)), turned(size), axes[2]};
  for (std::size_t i = 0; i < part.indices.size(); ++i) {
    centres.points[i / 3] += turned(to_glm(part.positions[part.indices[i]]) - box.low) / 3.0;
  }
  return centres;
}

// `keys` end with their triangle.
template <class Key>
std::vector<Index> sorted_triangles(std::vector<Key>& keys, const Task& task) {
  task.report(0.6);
  std::sort(keys.begin(), keys.end());
  std::vector<Index> triangles;
  triangles.reserve(keys.size());
  for (const Key& key : keys) triangles.push_back(std::get<std::tuple_size_v<Key> - 1>(key));
  return triangles;
}

// Slices as thick as a typical cell. Each goes out along the front and home along the back, every other one
// in reverse.
std::vector<Index> snake_in_space(const Mesh& part, const Task& task) {
  const Centres centres = find_centres(part);
  std::vector<double> cell_areas(part.triangle_count());
  std::vector<bool> at_back(part.triangle_count());
  for (std::size_t t = 0; t < cell_areas.size(); ++t) {
    const glm::dvec3 normal = area_normal(part.positions, part.indices, t);
    cell_areas[t] = glm::length(normal);
    at_back[t] = normal[centres.shortest_axis] < 0;
  }
  const auto median = cell_areas.begin() + std::ssize(cell_areas) / 2;
  std::ranges::nth_element(cell_areas, median);
  std::vector<std::tuple<double, bool, double, Index>> keys;
  for (Index t = 0; t < part.triangle_count(); ++t) {
    const double slice = std::floor(ratio(centres.points[t].x, std::sqrt(*median)));
    const bool homeward = at_back[t] != (std::fmod(slice, 2) != 0);
    keys.emplace_back(slice, homeward, homeward ? -centres.points[t].y : centres.points[t].y, t);
  }
  return sorted_triangles(keys, task);
}

constexpr int hilbert_bits = 21;

// The place of a point of two or three coordinates on the Hilbert curve.
std::uint64_t hilbert_key(std::span<std::uint32_t> point) {
  for (std::uint32_t bit = 1U << (hilbert_bits - 1); bit > 1; bit >>= 1) {
    for (std::uint32_t& coordinate : point) {
      // Below this bit, either mirror the first coordinate or exchange it with this one.
      const std::uint32_t mirror = (coordinate & bit) != 0 ? bit - 1 : 0;
      const std::uint32_t exchange = (point[0] ^ coordinate) & (bit - 1) & ~mirror;
      point[0] ^= mirror | exchange;
      coordinate ^= exchange;
    }
  }
  std::uint64_t key = 0;
  for (int bit = hilbert_bits - 1; bit >= 0; --bit) {
    for (const std::uint32_t coordinate : point) key = key << 1 | (coordinate >> bit & 1);
  }
  for (int shift = 1; shift < 64; shift *= 2) key ^= key >> shift;  // From the Gray code.
  return key;
}

std::vector<Index> hilbert_in_space(const Mesh& part, const Task& task) {
  const Centres centres = find_centres(part);
  const double scale = ratio((1 << hilbert_bits) - 1, centres.extent.x);
  const std::size_t dimensions = centres.extent.z * scale < 1 ? 2 : 3;
  std::vector<std::pair<std::uint64_t, Index>> keys;
  for (Index t = 0; t < part.triangle_count(); ++t) {
    task.slice(0.3, 0.6).tick(t, part.triangle_count());
    const glm::dvec3 scaled = centres.points[t] * scale;
    std::array point{to_index(scaled.x), to_index(scaled.y), to_index(scaled.z)};
    keys.emplace_back(hilbert_key(std::span(point).first(dimensions)), t);
  }
  return sorted_triangles(keys, task);
}

template <auto OnGrid, auto InSpace>
Sequence order_curve(const Mesh& part, const PartJob& job) {
  const std::optional<Grid> grid = find_grid(part);
  job.task.report(0.3);
  if (!grid) return permuted_sequence(part, InSpace(part, job.task));
  const std::vector<Cell> curve = OnGrid(static_cast<int>(grid->columns), static_cast<int>(grid->rows));
  return permuted_sequence(part, follow_cells(*grid, curve));
}

}  // namespace

Ordering snake_ordering() {
  return {{.name = "snake",
           .group = group::universal,
           .summary = "Back and forth along the rows of a regular grid (Bogomjakov and Gotsman). On other "
                      "meshes, along thin slices."},
          order_curve<snake_cells, snake_in_space>};
}

Ordering hilbert_ordering() {
  return {{.name = "hilbert",
           .group = group::universal,
           .summary = "The Hilbert curve through the cells of a regular grid (Bogomjakov and Gotsman). On "
                      "other meshes, through the triangles' centres."},
          order_curve<hilbert_cells, hilbert_in_space>};
}

}  // namespace triorder
