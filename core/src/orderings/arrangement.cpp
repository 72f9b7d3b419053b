// Minimum linear arrangement as a rendering sequence (Bogomjakov and Gotsman, 2001, section 2.2), after
// Bar-Yehuda, Even, Feldman and Naor, Computing an Optimal Orientation of a Balanced Decomposition Tree for
// Linear Arrangement Problems.
//
// The length of an arrangement is the number of vertices that span the gap after each triangle, summed. Over
// the gaps of a subtree, that sum depends on the rest only through which side each ancestor's other child is
// on. So both children can be solved on their own, once for each of their two orders.
#include "orderings/arrangement.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "orderings/bisector.hpp"
#include "orderings/ordering.hpp"

namespace triorder {
namespace {

// Bit d stands for the other child of the ancestor at depth d.
using Ancestors = std::uint64_t;

// Below this depth pieces are halved exactly, which keeps the depth within the bits of Ancestors.
constexpr unsigned deepest_free_cut = 32;

// METIS finds shorter cuts of a large piece in its vertex graph, and of a small one in its dual graph.
constexpr std::size_t largest_dual_cut = 4096;

constexpr unsigned look_ahead_levels = 5;

void cut_down(Bisector& bisector, DecompositionTree& tree, std::span<Index> piece, unsigned depth,
              const Task& task) {
  if (piece.size() < 2) return;
  const double done = ratio(tree.left_sizes.size(), tree.leaves.size());
  task.tick(tree.left_sizes.size(), tree.leaves.size());
  const Task here = task.slice(done, done);
  std::size_t left = 0;
  if (piece.size() > largest_dual_cut) {
    // The triangles across the cut join the smaller side.
    const auto [begin, end] = bisector.cut_vertices(piece, here);
    left = begin < piece.size() - end ? end : begin;
  }
  if (left == 0) left = bisector.cut_triangles(piece, here);
  if (depth >= deepest_free_cut) left = piece.size() / 2;
  tree.left_sizes.push_back(to_index(left));
  cut_down(bisector, tree, piece.first(left), depth + 1, task);
  cut_down(bisector, tree, piece.subspan(left), depth + 1, task);
}

class Orienter {
 public:
  Orienter(const DecompositionTree& tree, std::span<const Index> indices, std::size_t vertex_count,
           std::size_t exact_size, const Task& task)
      : tree_(tree), exact_size_(exact_size), task_(task), users_(vertex_count), seen_(vertex_count) {
    // Numbered by first use, the vertices of a subtree lie close in memory.
    std::vector<Index> numbers(vertex_count, no_index);
    Index count = 0;
    for (const Index t : tree.leaves) {
      for (const Index v : indices.subspan(3 * std::size_t{t}, 3)) {
        if (numbers[v] == no_index) numbers[v] = count++;
        corners_.push_back(numbers[v]);
      }
    }
  }

  std::vector<Index> run() {
    if (!tree_.leaves.empty()) place({.size = to_index(tree_.leaves.size())}, 0);
    return std::move(placed_);
  }

 private:
  struct Subtree {
    Index node = 0;
    Index first = 0;
    Index size = 0;
    unsigned depth = 0;
  };

  // The vertices of a subtree that the same subtrees outside it use.
  struct Bundle {
    Ancestors users;
    std::uint64_t count;
  };

  // A subtree as the search sees it. Its left child, if it has children, comes next in `summaries_`.
  struct Summary {
    Index size;
    Index right;  // 0 where the search ends.
    Index first_bundle;
    Index bundle_end;
  };

  struct Cost {
    std::uint64_t length = 0;    // Doubled, so that estimates stay whole.
    std::uint64_t entering = 0;  // Vertices also used before the subtree.
    std::uint64_t leaving = 0;   // Vertices also used after it.
    bool swapped = false;        // The right child goes first.
  };

  std::array<Subtree, 2> children(const Subtree& parent) const {
    const Index left = tree_.left_sizes[parent.node];
    return {{{parent.node + 1, parent.first, left, parent.depth + 1},
             {parent.node + left, parent.first + left, parent.size - left, parent.depth + 1}}};
  }

  std::span<const Index> corners(const Subtree& subtree) const {
    return std::span(corners_).subspan(3 * std::size_t{subtree.first}, 3 * std::size_t{subtree.size});
  }

  std::size_t height(const Subtree& subtree) const {
    if (subtree.size == 1) return 0;
    const std::array<Subtree, 2> child = children(subtree);
    return 1 + std::max(height(child[0]), height(child[1]));
  }

  // Runs `visit` on a child while `users_` knows of its sibling.
  template <class Visit>
  void beside(const Subtree& sibling, Visit visit) {
    const Ancestors bit = Ancestors{1} << (sibling.depth - 1);
    for (const Index v : corners(sibling)) users_[v] |= bit;
    visit();
    for (const Index v : corners(sibling)) users_[v] &= ~bit;
  }

  void summarise(const Subtree& subtree, unsigned levels) {
    if (subtree.size > exact_size_) task_.report(placed_.size(), tree_.leaves.size());
    const std::size_t at = summaries_.size();
    const Index first_bundle = to_index(bundles_.size());
    shared_.clear();
    ++visit_;
    for (const Index v : corners(subtree)) {
      if (users_[v] != 0 && std::exchange(seen_[v], visit_) != visit_) shared_.push_back(users_[v]);
    }
    std::sort(shared_.begin(), shared_.end());
    for (const Ancestors users : shared_) {
      if (bundles_.size() == first_bundle || bundles_.back().users != users) bundles_.push_back({users, 0});
      ++bundles_.back().count;
    }
    summaries_.push_back({subtree.size, 0, first_bundle, to_index(bundles_.size())});
    if (subtree.size == 1 || levels == 0) return;
    const std::array<Subtree, 2> child = children(subtree);
    beside(child[1], [&] { summarise(child[0], levels - 1); });
    summaries_[at].right = to_index(summaries_.size());
    beside(child[0], [&] { summarise(child[1], levels - 1); });
  }

  // The least cost of a subtree, where `earlier` holds the ancestors whose other child goes first.
  Cost search(Index at, Ancestors earlier, Ancestors bit) const {
    const Summary& summary = summaries_[at];
    Cost cost;
    for (Index b = summary.first_bundle; b < summary.bundle_end; ++b) {
      cost.entering += (bundles_[b].users & earlier) != 0 ? bundles_[b].count : 0;
      cost.leaving += (bundles_[b].users & ~earlier) != 0 ? bundles_[b].count : 0;
    }
    if (summary.right == 0) {
      // Exact for one triangle. In more, a vertex is taken to begin or end halfway.
      cost.length = (cost.entering + cost.leaving) * (summary.size - 1) + 2 * cost.leaving;
      return cost;
    }
    const auto in_order = [&](Index first, Index second) {
      const Cost a = search(first, earlier, bit << 1);
      const Cost b = search(second, earlier | bit, bit << 1);
      // A vertex that enters for the second child alone spans all of the first, and the other way round.
      return a.length + b.length + 2 * (cost.entering - a.entering) * summaries_[first].size +
             2 * (cost.leaving - b.leaving) * summaries_[second].size;
    };
    const std::uint64_t straight = in_order(at + 1, summary.right);
    const std::uint64_t swapped = in_order(summary.right, at + 1);
    cost.swapped = swapped < straight;
    cost.length = std::min(straight, swapped);
    return cost;
  }

  // Places a subtree that has been summarised down to its leaves.
  void place_exactly(const Subtree& subtree, Index at, Ancestors earlier) {
    if (subtree.size == 1) return placed_.push_back(tree_.leaves[subtree.first]);
    const Ancestors bit = Ancestors{1} << subtree.depth;
    const std::array<Subtree, 2> child = children(subtree);
    const std::array<Index, 2> child_at{at + 1, summaries_[at].right};
    const std::size_t first = search(at, earlier, bit).swapped ? 1 : 0;
    place_exactly(child[first], child_at[first], earlier);
    place_exactly(child[1 - first], child_at[1 - first], earlier | bit);
  }

  void place(const Subtree& subtree, Ancestors earlier) {
    task_.report(placed_.size(), tree_.leaves.size());
    // The search doubles with each level, so it cannot afford a very lopsided subtree.
    const std::size_t most_levels = static_cast<std::size_t>(std::bit_width(exact_size_)) + 3;
    const bool exact = subtree.size == 1 || (subtree.size <= exact_size_ && height(subtree) <= most_levels);
    summaries_.clear();
    bundles_.clear();
    summarise(subtree, exact ? subtree.size : look_ahead_levels);
    if (exact) return place_exactly(subtree, 0, earlier);
    const Ancestors bit = Ancestors{1} << subtree.depth;
    std::array<Subtree, 2> child = children(subtree);
    if (search(0, earlier, bit).swapped) std::swap(child[0], child[1]);
    beside(child[1], [&] { place(child[0], earlier); });
    beside(child[0], [&] { place(child[1], earlier | bit); });
  }

  const DecompositionTree& tree_;
  std::size_t exact_size_;
  Task task_;
  std::vector<Index> corners_;    // Of the leaves, from left to right.
  std::vector<Ancestors> users_;  // For each vertex, as seen from the subtree in hand.
  std::vector<std::uint64_t> seen_;
  std::uint64_t visit_ = 0;
  std::vector<Ancestors> shared_;
  std::vector<Summary> summaries_;
  std::vector<Bundle> bundles_;
  std::vector<Index> placed_;
};

Sequence order_mla(const Mesh& part, const PartJob& job) {
  const Effort effort = job.options.effort;
  const std::size_t exact_size = effort == Effort::fast ? 32 : effort == Effort::normal ? 256 : 1024;
  const unsigned trees = effort == Effort::max ? 3 : 1;
  Sequence best;
  for (unsigned i = 0; i < trees; ++i) {
    const Task task = job.task.slice(ratio(i, trees), ratio(i + 1, trees));
    const CutOptions cuts{.seed = job.options.seed + i, .tries = effort == Effort::fast ? 1 : 3};
    const DecompositionTree tree = decompose(part.indices, part.vertex_count(), cuts, task.slice(0, 0.7));
    Sequence sequence = permuted_sequence(
        part, orient(tree, part.indices, part.vertex_count(), exact_size, task.slice(0.7, 1)));
    if (i == 0 || arrangement_length(sequence) < arrangement_length(best)) best = std::move(sequence);
  }
  return best;
}

}  // namespace

std::uint64_t arrangement_length(const Sequence& sequence) {
  if (sequence.indices.empty()) return 0;
  std::vector<Index> last_uses(std::size_t{*std::ranges::max_element(sequence.indices)} + 1, no_index);
  std::uint64_t length = 0;
  Index part_start = 0;
  auto next_start = sequence.part_starts.begin();
  for (Index t = 0; t < sequence.triangle_count(); ++t) {
    while (next_start != sequence.part_starts.end() && *next_start <= t) part_start = *next_start++;
    for (const Index v : std::span(sequence.indices).subspan(3 * std::size_t{t}, 3)) {
      if (last_uses[v] != no_index && last_uses[v] >= part_start) length += t - last_uses[v];
      last_uses[v] = t;
    }
  }
  return length;
}

DecompositionTree decompose(std::span<const Index> indices, std::size_t vertex_count,
                            const CutOptions& options, const Task& task) {
  Bisector bisector(indices, vertex_count, options, task.slice(0, 0.03));
  DecompositionTree tree{.leaves = identity(indices.size() / 3)};
  cut_down(bisector, tree, tree.leaves, 0, task.slice(0.03, 1));
  return tree;
}

std::vector<Index> orient(const DecompositionTree& tree, std::span<const Index> indices,
                          std::size_t vertex_count, std::size_t exact_size, const Task& task) {
  return Orienter(tree, indices, vertex_count, exact_size, task).run();
}

Ordering mla_ordering() {
  return {{.name = "mla",
           .group = group::universal,
           .summary = "Minimum linear arrangement: keeps each vertex's first and last triangle close "
                      "(Bogomjakov and Gotsman). More effort cuts better and solves larger pieces exactly."},
          order_mla};
}

}  // namespace triorder
