#include <cmath>

#include "nets/nets.hpp"

namespace triorder::nets {
namespace {

// Quads in rows, each split along either diagonal. A `closed` sheet is a tube. A `ragged` one lacks some of
// the quads at the ends of its rows, as between texture seams.
Net make_sheet(Index columns, Index rows, bool closed, bool ragged, Random& random) {
  Net net;
  std::vector<Index> numbers((columns + 1) * (rows + 1), no_index);
  const auto vertex = [&](Index x, Index y) {
    Index& number = numbers[y * (columns + 1) + (closed ? x % columns : x)];
    if (number == no_index) number = net.vertex_count++;
    return number;
  };
  const bool mixed = random.below(2) == 0;
  for (Index y = 0; y < rows; ++y) {
    const Index begin = ragged ? random.below(columns / 3 + 1) : 0;
    const Index end = columns - (ragged ? random.below(columns / 3 + 1) : 0);
    for (Index x = begin; x < end; ++x) {
      const Index a = vertex(x, y);
      const Index b = vertex(x + 1, y);
      const Index c = vertex(x + 1, y + 1);
      const Index d = vertex(x, y + 1);
      const bool rising = !mixed || random.below(2) == 0;
      net.indices.insert(net.indices.end(), {a, b, rising ? c : d, rising ? a : b, c, d});
    }
  }
  return net;
}

Net make_polygon(Index corners) {
  Net net{.vertex_count = corners};
  for (Index v = 1; v + 1 < corners; ++v) net.indices.insert(net.indices.end(), {0, v, v + 1});
  return net;
}

Net make_island(double largest, Random& random) {
  // Most islands are small, but the few large ones hold as many triangles.
  const double spread = random.unit();
  const double quads = std::pow(largest, spread * spread * spread);
  if (random.below(5) == 0) return make_polygon(3 + random.below(random.below(3) == 0 ? 10 : 3));
  const Index rows = 1 + random.below(to_index(std::sqrt(quads)));
  const Index columns = to_index(quads) / rows;
  const Index kind = random.below(3);
  return make_sheet(columns, rows, kind == 0 && columns > 4, kind == 1, random);
}

}  // namespace

Net make_prop(Index triangles, Random& random) {
  const double largest = 20 + 300 * random.unit() * random.unit();
  Net net;
  while (net.triangle_count() < triangles) {
    Net detail;
    for (Index islands = 1 + random.below(12); islands > 0; --islands)
      append(detail, make_island(largest, random));
    for (Index copies = 1 + random.below(3); copies > 0; --copies) append(net, detail);
  }
  return net;
}

}  // namespace triorder::nets
