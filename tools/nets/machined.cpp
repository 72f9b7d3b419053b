#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>
#include <span>
#include <utility>

#include "mesh/adjacency.hpp"
#include "nets/nets.hpp"

namespace triorder::nets {
namespace {

struct Point {
  double x;
  double y;
};

// A rectangle with rounded corners. Without straight sides it is a circle, and with two a slot.
struct Outline {
  Point centre;
  Point straight;  // Half the lengths of the straight sides.
  double radius;
  Index arc_steps;  // For each quarter turn.

  double reach() const { return std::hypot(straight.x, straight.y) + radius; }
};

std::vector<Point> trace(const Outline& outline) {
  std::vector<Point> points;
  for (Index quarter = 0; quarter < 4; ++quarter) {
    const double x = outline.centre.x + (quarter == 0 || quarter == 3 ? 1 : -1) * outline.straight.x;
    const double y = outline.centre.y + (quarter < 2 ? 1 : -1) * outline.straight.y;
    const bool side_follows = (quarter % 2 == 0 ? outline.straight.x : outline.straight.y) > 0;
    for (Index step = 0; step < outline.arc_steps + (side_follows ? 1 : 0); ++step) {
      const double angle = (quarter + ratio(step, outline.arc_steps)) * std::numbers::pi / 2;
      points.push_back({x + outline.radius * std::cos(angle), y + outline.radius * std::sin(angle)});
    }
  }
  return points;
}

using Triangle = std::array<Index, 3>;

// Bowyer and Watson's insertion, in quadratic time.
std::vector<Triangle> delaunay(std::vector<Point> points) {
  const Index count = to_index(points.size());
  points.insert(points.end(), {{-300, -200}, {300, -200}, {0, 400}});
  std::vector<Triangle> triangles{{count, count + 1, count + 2}};
  for (Index v = 0; v < count; ++v) {
    std::set<std::pair<Index, Index>> rim;
    std::erase_if(triangles, [&](const Triangle& triangle) {
      double inside = 0;
      for (std::size_t k = 0; k < 3; ++k) {
        const auto from_v = [&](std::size_t i) {
          return Point{points[triangle[i % 3]].x - points[v].x, points[triangle[i % 3]].y - points[v].y};
        };
        const Point a = from_v(k);
        const Point b = from_v(k + 1);
        const Point c = from_v(k + 2);
        inside += (a.x * a.x + a.y * a.y) * (b.x * c.y - b.y * c.x);
      }
      if (inside <= 0) return false;
      for (std::size_t k = 0; k < 3; ++k) {
        if (rim.erase({triangle[(k + 1) % 3], triangle[k]}) == 0)
          rim.insert({triangle[k], triangle[(k + 1) % 3]});
      }
      return true;
    });
    for (const auto& [a, b] : rim) triangles.push_back({a, b, v});
  }
  std::erase_if(triangles, [&](const Triangle& t) { return std::max({t[0], t[1], t[2]}) >= count; });
  return triangles;
}

// Flips edges toward the vertices that have the most already, which gives the fans of ear clipping and of
// sweeps.
void gather_into_fans(std::span<Triangle> triangles, std::span<const Point> points) {
  const auto turns_left = [&](Index a, Index b, Index c) {
    return (points[b].x - points[a].x) * (points[c].y - points[a].y) >
           (points[b].y - points[a].y) * (points[c].x - points[a].x);
  };
  std::vector<Index> valences(points.size());
  for (const Triangle& triangle : triangles) {
    for (const Index v : triangle) ++valences[v];
  }
  // Each flip raises the sum of the squared valences, so this ends.
  for (bool changed = true; std::exchange(changed, false);) {
    std::vector<Index> corners;
    for (const Triangle& triangle : triangles)
      corners.insert(corners.end(), triangle.begin(), triangle.end());
    const std::vector<Index> twins = twin_edges(corners, points.size());
    std::vector<bool> flipped(triangles.size());
    for (Index edge = 0; edge < twins.size(); ++edge) {
      const Index twin = twins[edge];
      if (twin > edge || flipped[edge / 3] || flipped[twin / 3]) continue;
      const Index a = corners[edge];
      const Index b = corners[twin];
      const Index c = corners[previous_corner(edge)];
      const Index d = corners[previous_corner(twin)];
      if (valences[c] + valences[d] + 2 <= valences[a] + valences[b] || !turns_left(c, a, d) ||
          !turns_left(d, b, c))
        continue;
      triangles[edge / 3] = {c, a, d};
      triangles[twin / 3] = {d, b, c};
      for (const Index v : {a, b}) --valences[v];
      for (const Index v : {c, d}) ++valences[v];
      changed = flipped[edge / 3] = flipped[twin / 3] = true;
    }
  }
}

// An outline and the numbers of its vertices.
struct Loop {
  std::vector<Point> points;
  std::vector<Index> vertices;
};

class Machinist {
 public:
  Machinist(bool hard_edges, Random& random)
      : hard_edges_(hard_edges),
        random_(random),
        plain_(random.below(3) != 0),
        detail_(plain_ ? 6 + random.below(14) : 3 + random.below(10)) {}

  Net make_plate() {
    const Outline outer = outline({0, 0}, 1);
    std::vector<Loop> top{new_loop(trace(outer))};
    std::vector<Loop> bottom{add_wall(top[0])};
    const bool pierced = random_.below(2) == 0;
    std::vector<Outline> holes;
    const double largest = 0.05 + 0.3 * random_.unit();
    for (Index tries = 3 + random_.below(40); tries > 0; --tries) {
      const double size = largest * (0.3 + 0.7 * random_.unit());
      const auto along = [&](double straight) {
        return (2 * random_.unit() - 1) * std::max(0.0, straight + 0.7 * outer.radius - size);
      };
      const Outline hole = outline({along(outer.straight.x), along(outer.straight.y)}, size);
      const bool fits = size < 0.7 * outer.radius + std::min(outer.straight.x, outer.straight.y);
      const bool overlaps = std::any_of(holes.begin(), holes.end(), [&](const Outline& other) {
        return std::hypot(other.centre.x - hole.centre.x, other.centre.y - hole.centre.y) <
               1.1 * (other.reach() + hole.reach());
      });
      if (!fits || overlaps) continue;
      holes.push_back(hole);
      top.push_back(new_loop(trace(hole)));
      const Loop end = add_wall(top.back());
      if (pierced || random_.below(3) != 0) {
        bottom.push_back(end);
      } else {
        add_floor(end);
      }
    }
    // The two faces of an extrusion are tessellated alike.
    const std::uint64_t style = random_.next();
    add_face(top, Random(style));
    add_face(bottom, Random(random_.below(3) != 0 ? style : style + 1));
    return std::move(net_);
  }

 private:
  Outline outline(Point centre, double size) {
    const Index kind = random_.below(size == 1 ? 6 : 4);
    const Index steps = std::max<Index>(2, detail_ + random_.below(5) - 2);
    if (kind < 2) return {centre, {0, 0}, size, size == 1 ? 2 * steps : steps};
    if (kind == 2) return {centre, {0.6 * size, 0}, 0.4 * size, steps};
    return {centre, {0.7 * size, 0.5 * size}, 0.14 * size, kind == 3 ? steps : kind - 3};
  }

  Loop new_loop(std::vector<Point> points) {
    Loop loop{std::move(points)};
    while (loop.vertices.size() < loop.points.size()) loop.vertices.push_back(net_.vertex_count++);
    return loop;
  }

  // The loop on which the next face starts.
  Loop edge(const Loop& loop) { return hard_edges_ ? new_loop(loop.points) : loop; }

  void add_triangle(Index a, Index b, Index c) { net_.indices.insert(net_.indices.end(), {a, b, c}); }

  // A plain wall, or one with chamfers or a fillet. Returns its far end.
  Loop add_wall(Loop near) {
    constexpr std::array<Index, 8> band_counts{1, 1, 1, 1, 2, 3, 3, 6};
    const Index diagonals = random_.below(3);  // All one way, all the other, or mixed.
    for (Index band = plain_ ? 1 : band_counts[random_.below(band_counts.size())]; band > 0; --band) {
      const Loop far = new_loop(near.points);
      for (std::size_t i = 0; i < near.vertices.size(); ++i) {
        const std::size_t j = (i + 1) % near.vertices.size();
        const bool rising = diagonals == 2 ? random_.below(2) == 0 : diagonals == 0;
        add_triangle(near.vertices[j], near.vertices[i], far.vertices[rising ? i : j]);
        add_triangle(near.vertices[rising ? j : i], far.vertices[i], far.vertices[j]);
      }
      near = far;
    }
    return near;
  }

  // A cone, a fan from one corner, or a zigzag.
  void add_floor(const Loop& wall_end) {
    const std::vector<Index> rim = edge(wall_end).vertices;
    const Index kind = random_.below(4);
    if (kind == 0) {
      for (std::size_t i = 0; i < rim.size(); ++i)
        add_triangle(net_.vertex_count, rim[i], rim[(i + 1) % rim.size()]);
      ++net_.vertex_count;
      return;
    }
    for (std::size_t low = 1, high = rim.size(); low + 1 < high;) {
      const Index apex = rim[high % rim.size()];
      const bool from_low = kind == 1 || (low + high) % 2 == 0;
      const Index base = rim[low];
      add_triangle(apex, base, from_low ? rim[++low] : rim[--high]);
    }
  }

  // A flat face inside the first loop and outside the others.
  void add_face(std::span<const Loop> loops, Random style) {
    const bool in_fans = style.below(3) != 0;
    const double stretch = style.below(2) == 0 ? 1 : 1 + 2 * style.unit();
    std::vector<Point> points;
    std::vector<Index> vertices;
    std::vector<std::size_t> owners;
    for (std::size_t i = 0; i < loops.size(); ++i) {
      const Loop loop = edge(loops[i]);
      // No four points may lie on one circle.
      for (const Point& p : loop.points)
        points.push_back({p.x + 1e-6 * style.unit(), p.y / stretch + 1e-6 * style.unit()});
      vertices.insert(vertices.end(), loop.vertices.begin(), loop.vertices.end());
      owners.resize(points.size(), i);
    }
    std::vector<Triangle> triangles = delaunay(points);
    std::erase_if(triangles, [&](const Triangle& t) {
      return owners[t[0]] != 0 && owners[t[0]] == owners[t[1]] && owners[t[1]] == owners[t[2]];
    });
    if (in_fans) gather_into_fans(triangles, points);
    for (const auto& [a, b, c] : triangles) add_triangle(vertices[a], vertices[b], vertices[c]);
  }

  bool hard_edges_;
  Random& random_;
  bool plain_;    // Without chamfers and fillets, and so with more of its triangles at hubs.
  Index detail_;  // About the steps in a quarter turn.
  Net net_;
};

}  // namespace

Net make_machined(Index triangles, bool hard_edges, Random& random) {
  Net net;
  while (net.triangle_count() < triangles) append(net, Machinist(hard_edges, random).make_plate());
  return net;
}

}  // namespace triorder::nets
