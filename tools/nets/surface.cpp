#include <array>
#include <cmath>

#include "mesh/adjacency.hpp"
#include "nets/nets.hpp"

namespace triorder::nets {
namespace {

struct NetStyle {
  double drift;    // The share of a ring's vertices that the next ring may gain or lose.
  double stagger;  // 0.5 makes triangles; 0 makes quads, whose diagonals turn every few cells.
  double flips;    // The share of edges that are flipped.
  Index pieces;
  bool open;  // Sheets, as between texture seams, instead of closed tubes.
};

constexpr std::array<NetStyle, 10> styles{{{0.04, 0.5, 0.002, 1, false},
                                           {0.12, 0.5, 0.02, 6, false},
                                           {0.12, 0.5, 0.01, 1, false},
                                           {0.03, 0, 0.01, 6, false},
                                           {0.01, 0.5, 0, 1, false},
                                           {0.06, 0.5, 0.01, 8, true},
                                           {0.2, 0.5, 0.08, 1, false},
                                           {0, 0.5, 0, 6, true},
                                           {0.06, 0.5, 0.02, 1, true},
                                           {0.01, 0, 0, 1, false}}};

void flip_edges(Net& net, double share, Random& random) {
  std::vector<Index>& indices = net.indices;
  const std::vector<Index> twins = twin_edges(indices, net.vertex_count);
  std::vector<Index> valences(net.vertex_count);
  for (const Index v : indices) ++valences[v];
  std::vector<bool> flipped(indices.size() / 3);
  for (Index h = 0; h < indices.size(); ++h) {
    const Index twin = twins[h];
    if (twin > h || flipped[h / 3] || flipped[twin / 3] || random.unit() >= share) continue;
    const Index c = indices[previous_corner(h)];
    const Index d = indices[previous_corner(twin)];
    if (std::min(valences[indices[h]], valences[indices[twin]]) <= 4) continue;
    --valences[indices[h]];
    --valences[indices[twin]];
    ++valences[c];
    ++valences[d];
    indices[next_corner(h)] = d;
    indices[next_corner(twin)] = c;
    flipped[h / 3] = flipped[twin / 3] = true;
  }
}

// Rings of vertices, each stitched to the next.
void add_piece(Net& net, const NetStyle& style, Index triangles, Random& random) {
  const double girth = std::sqrt(triangles / 2.0) * (0.6 + 0.6 * random.unit());
  std::vector<std::vector<double>> rings;  // Each vertex's way round, as a fraction.
  std::vector<Index> firsts;
  for (const Index end = net.vertex_count + triangles / 2; net.vertex_count < end;) {
    const Index count = to_index(girth * (1 + style.drift * (random.unit() - 0.5)));
    const double shift = style.stagger * static_cast<double>(rings.size() % 2);
    std::vector<double>& ring = rings.emplace_back();
    double jitter = 0;
    for (Index i = 0; i < count; ++i) {
      if (random.below(4) == 0) jitter = 0.05 * random.unit();
      ring.push_back((i + shift + jitter) / count);
    }
    if (!style.open) ring.push_back(ring[0] + 1);
    firsts.push_back(net.vertex_count);
    net.vertex_count += count;
  }
  firsts.push_back(net.vertex_count);
  for (std::size_t r = style.open ? 1 : 0; r < rings.size(); ++r) {
    const std::size_t s = (r + rings.size() - 1) % rings.size();
    const auto vertex = [&](std::size_t ring, Index i) {
      return firsts[ring] + i % (firsts[ring + 1] - firsts[ring]);
    };
    for (Index i = 0, j = 0; i + 1 < rings[r].size() || j + 1 < rings[s].size();) {
      const bool along_s =
          i + 1 == rings[r].size() ||
          (j + 1 < rings[s].size() && rings[s][j] + rings[s][j + 1] < rings[r][i] + rings[r][i + 1]);
      net.indices.push_back(vertex(r, i));
      net.indices.push_back(vertex(s, j));
      net.indices.push_back(along_s ? vertex(s, ++j) : vertex(r, ++i));
    }
  }
}

}  // namespace

Net make_surface(std::size_t style, Index triangles, Random& random) {
  const NetStyle& chosen = styles[style % styles.size()];
  Net net;
  const Index pieces = std::clamp<Index>(triangles / 2000, 1, chosen.pieces);
  for (Index i = 0; i < pieces; ++i) add_piece(net, chosen, triangles / pieces, random);
  flip_edges(net, chosen.flips, random);
  return net;
}

Net make_ragged(Index triangles, Random& random) {
  const bool two_sided = random.below(2) == 0;
  const double share = two_sided ? 0.5 + random.unit() : 0.4 + 0.5 * random.unit();
  const Net whole = make_surface(random.next(), two_sided ? triangles / 2 : triangles, random);
  Net net{.vertex_count = whole.vertex_count};
  for (auto corner = whole.indices.begin(); corner != whole.indices.end(); corner += 3) {
    if (two_sided) net.indices.insert(net.indices.end(), {corner[2], corner[1], corner[0]});
    if (random.unit() < share) net.indices.insert(net.indices.end(), corner, corner + 3);
  }
  return net;
}

}  // namespace triorder::nets
