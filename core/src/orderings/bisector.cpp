#include "orderings/bisector.hpp"

#include <algorithm>

namespace triorder {
namespace {

// Up to here a breadth-first search from one end cuts as well as METIS, whose cost is mostly per call.
constexpr std::size_t largest_searched = 16;

// METIS cannot be interrupted. A larger graph is contracted first, so that no call lasts long.
constexpr std::size_t largest_for_metis = 1 << 17;

using Link = std::array<Index, 2>;

// Without loops or repeated edges. `counts`, if given, gets how often each edge was listed.
Rows graph_of(std::span<const Link> links, std::size_t node_count, std::vector<Index>* counts = nullptr) {
  std::vector<Index> ends;
  ends.reserve(2 * links.size());
  for (const Link& link : links) ends.insert(ends.end(), link.begin(), link.end());
  const Rows at = group_by(ends, node_count);
  Rows graph;
  std::vector<Index> places(node_count, no_index);
  for (Index node = 0; node < node_count; ++node) {
    for (const Index end : at[node]) {
      const Index other = ends[end ^ 1];
      if (other == node) continue;
      if (places[other] == no_index || places[other] < graph.starts.back()) {
        places[other] = to_index(graph.items.size());
        graph.items.push_back(other);
        if (counts != nullptr) counts->push_back(0);
      }
      if (counts != nullptr) ++(*counts)[places[other]];
    }
    graph.starts.push_back(to_index(graph.items.size()));
  }
  return graph;
}

// Triangles on one edge form a chain, whatever their winding. Those that only a vertex joins get just
// enough links to stay connected.
Rows dual_graph(std::span<const Index> indices, std::size_t vertex_count, const Task& task) {
  const Rows corners = group_by(indices, vertex_count);
  std::vector<Link> links;
  std::vector<Index> parents = identity(indices.size() / 3);
  const auto root = [&](Index t) {
    while (parents[t] != t) t = parents[t] = parents[parents[t]];
    return t;
  };
  const auto link = [&](Index s, Index t) {
    links.push_back({s, t});
    const Index a = root(s);
    const Index b = root(t);
    parents[std::max(a, b)] = std::min(a, b);
  };
  std::vector<Link> last_seen(vertex_count, {no_index, no_index});  // From which vertex, in which triangle.
  for (Index v = 0; v < vertex_count; ++v) {
    task.tick(v, 2 * vertex_count);
    for (const Index corner : corners[v]) {
      for (const Index other : {indices[next_corner(corner)], indices[previous_corner(corner)]}) {
        if (other <= v) continue;
        if (last_seen[other][0] == v) link(last_seen[other][1], corner / 3);
        last_seen[other] = {v, corner / 3};
      }
    }
  }
  for (Index v = 0; v < vertex_count; ++v) {
    task.tick(vertex_count + v, 2 * vertex_count);
    const std::span<const Index> fan = corners[v];
    for (std::size_t i = 1; i < fan.size(); ++i) {
      if (root(fan[i - 1] / 3) != root(fan[i] / 3)) link(fan[i - 1] / 3, fan[i] / 3);
    }
  }
  return graph_of(links, parents.size());
}

// Each node's cluster: the next `size` free nodes that a search finds. Clusters are numbered from 0.
std::vector<Index> grow_clusters(const Rows& graph, std::size_t size) {
  std::vector<Index> clusters(graph.size(), no_index);
  std::vector<Index> queue;
  std::size_t taken = 0;
  for (Index root = 0; root < graph.size(); ++root) {
    if (clusters[root] != no_index) continue;
    const Index cluster = to_index(taken / size);
    const auto take = [&](Index node) {
      if (clusters[node] != no_index || taken / size != cluster) return;
      clusters[node] = cluster;
      queue.push_back(node);
      ++taken;
    };
    queue.clear();
    take(root);
    for (std::size_t head = 0; head < queue.size(); ++head) {  // NOLINT(modernize-loop-convert): it grows
      for (const Index neighbour : graph[queue[head]]) take(neighbour);
    }
  }
  return clusters;
}

// Sorts a piece by `sides`, from 0 to 2. Returns where side 1 begins and ends.
std::array<std::size_t, 2> sort_by_side(std::span<Index> piece, std::span<const std::uint8_t> sides) {
  std::array<std::size_t, 3> next{};
  for (const std::uint8_t side : sides) ++next[side];
  next = {0, next[0], next[0] + next[1]};
  const std::vector<Index> before(piece.begin(), piece.end());
  for (std::size_t i = 0; i < before.size(); ++i) piece[next[sides[i]]++] = before[i];
  return {next[0], next[1]};
}

}  // namespace

Bisector::Bisector(std::span<const Index> indices, std::size_t vertex_count, const CutOptions& options,
                   const Task& task)
    : indices_(indices),
      options_(options),
      dual_(dual_graph(indices, vertex_count, task)),
      triangle_scratch_(indices.size() / 3, no_index),
      vertex_scratch_(vertex_count, no_index) {}

// Puts the piece in breadth-first order from its last triangle. Returns the border between components that
// is nearest the middle, or 0 if there is none. METIS takes quadratic time over many components.
std::size_t Bisector::sort_by_search(std::span<Index> piece, const Task& task) {
  for (const Index t : piece) triangle_scratch_[t] = 0;
  queue_.clear();
  const auto take = [&](Index t) {
    if (triangle_scratch_[t] == no_index) return;
    triangle_scratch_[t] = no_index;
    queue_.push_back(t);
  };
  const auto smaller_side = [&](std::size_t border) { return std::min(border, piece.size() - border); };
  std::size_t border = 0;
  for (std::size_t root = piece.size(), head = 0; head < piece.size();) {
    if (smaller_side(head) > smaller_side(border)) border = head;
    for (take(piece[--root]); head < queue_.size(); ++head) {
      task.tick(head + 1, piece.size());
      for (const Index neighbour : dual_[queue_[head]]) take(neighbour);
    }
  }
  std::copy(queue_.begin(), queue_.end(), piece.begin());
  return border;
}

std::vector<std::uint8_t> Bisector::bisect(const Rows& graph, const Task& task) const {
  task.report(0);
  if (graph.size() <= largest_for_metis) return bisect_graph(graph, options_);
  const std::size_t size = 2 * graph.size() / largest_for_metis + 1;
  const std::vector<Index> clusters = grow_clusters(graph, size);
  std::vector<Link> links;
  for (Index node = 0; node < graph.size(); ++node) {
    task.tick(node, graph.size());
    for (const Index other : graph[node]) {
      if (clusters[node] < clusters[other]) links.push_back({clusters[node], clusters[other]});
    }
  }
  std::vector<Index> weights;
  const Rows contracted = graph_of(links, (graph.size() + size - 1) / size, &weights);
  task.report(0);
  const std::vector<std::uint8_t> cluster_sides = bisect_graph(contracted, options_, weights);
  std::vector<std::uint8_t> sides(graph.size());
  for (Index node = 0; node < graph.size(); ++node) sides[node] = cluster_sides[clusters[node]];
  return sides;
}

std::size_t Bisector::cut_triangles(std::span<Index> piece, const Task& task) {
  if (const std::size_t border = sort_by_search(piece, task); border != 0) return border;
  if (piece.size() <= largest_searched) {
    sort_by_search(piece, task);  // The first search ended at one end of the piece.
    return piece.size() / 2;
  }
  return sort_by_side(piece, bisect(induced_graph(dual_, piece, triangle_scratch_), task))[0];
}

std::array<std::size_t, 2> Bisector::cut_vertices(std::span<Index> piece, const Task& task) {
  if (const std::size_t border = sort_by_search(piece, task); border != 0) return {border, border};
  std::vector<Index> local;
  local.reserve(3 * piece.size());
  Index vertex_count = 0;
  for (const Index t : piece) {
    for (const Index v : indices_.subspan(3 * std::size_t{t}, 3)) {
      if (vertex_scratch_[v] == no_index) vertex_scratch_[v] = vertex_count++;
      local.push_back(vertex_scratch_[v]);
    }
  }
  for (const Index t : piece) {
    for (const Index v : indices_.subspan(3 * std::size_t{t}, 3)) vertex_scratch_[v] = no_index;
  }
  const std::vector<std::uint8_t> vertex_sides = bisect(vertex_neighbours(local, vertex_count), task);
  std::vector<std::uint8_t> sides(piece.size());
  for (std::size_t i = 0; i < piece.size(); ++i) {
    const int right =
        vertex_sides[local[3 * i]] + vertex_sides[local[3 * i + 1]] + vertex_sides[local[3 * i + 2]];
    sides[i] = static_cast<std::uint8_t>((right + 1) / 2);
  }
  const auto [begin, end] = sort_by_side(piece, sides);
  // Where most triangles share a few vertices, halving the vertices need not divide the triangles.
  if (8 * std::max({begin, end - begin, piece.size() - end}) <= 7 * piece.size()) return {begin, end};
  const std::size_t border = cut_triangles(piece, task);
  return {border, border};
}

}  // namespace triorder
