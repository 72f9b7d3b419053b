// The recursive cut (Bogomjakov and Gotsman, Universal Rendering Sequences for Transparent Vertex Caching
// of Progressive Meshes, 2001, section 2.1): cut the mesh in balance, draw one side and then the other, and
// leave each side near where the next is entered.
#include <algorithm>
#include <limits>

#include "orderings/bisector.hpp"
#include "orderings/ordering.hpp"

namespace triorder {
namespace {

constexpr std::size_t largest_leaf = 32;

// Half-lives are in triangles drawn. Entering a piece looks at the last few, ordering a leaf at about a leaf.
constexpr double entry_half_life = 6;
constexpr double leaf_half_life = 24;

// Weights, against 1 for a vertex that was just used.
constexpr double exit_weight = 0.8;
constexpr double finish_weight = 0.7;
constexpr double keep_for_next_weight = 0.3;

using Piece = std::span<Index>;

class RecursiveCut {
 public:
  RecursiveCut(const Mesh& part, const PartJob& job)
      : indices_(part.indices),
        task_(job.task.slice(0.03, 1)),
        cut_vertices_(job.choice("cut-graph") == "vertex"),
        bisector_(part.indices, part.vertex_count(), {.seed = job.options.seed}, job.task.slice(0, 0.03)),
        triangles_(identity(part.triangle_count())),
        vertices_(part.vertex_count()) {}

  std::vector<Index> run() {
    draw(triangles_, {});
    return std::move(drawn_);
  }

 private:
  struct Vertex {
    Index used_at = 0;  // Triangles drawn when it was last used; 0 for never.
    Index mark = 0;     // Equals mark_ if the piece that follows uses it.
    Index in_leaf = 0;  // Its triangles that the current leaf has yet to draw.
  };

  std::span<const Index> corners(Index t) const { return indices_.subspan(3 * std::size_t{t}, 3); }

  void mark_vertices(Piece piece) {
    ++mark_;
    for (const Index t : piece) {
      for (const Index v : corners(t)) vertices_[v].mark = mark_;
    }
  }

  // How likely a cache of unknown size is to hold the vertex: from 1, if it was just used, down to 0.
  double warmth(const Vertex& vertex, double half_life) const {
    if (vertex.used_at == 0) return 0;
    const double age = static_cast<double>(drawn_.size() - vertex.used_at) / half_life;
    return 1 / (1 + age * age);
  }

  // Whether `a` has more than `b` of the recently used vertices, and less of the border with `next`.
  bool comes_first(Piece a, Piece b, Piece next) {
    mark_vertices(next);
    const auto contact = [&](Piece piece) {
      std::array<double, 2> sums{};
      for (const Index t : piece) {
        for (const Index v : corners(t)) {
          sums[0] += warmth(vertices_[v], entry_half_life);
          sums[1] += vertices_[v].mark == mark_ ? 1 : 0;
        }
      }
      return sums;
    };
    const auto [entry_a, exit_a] = contact(a);
    const auto [entry_b, exit_b] = contact(b);
    return (entry_a - entry_b) / (entry_a + entry_b + 1) >=
           exit_weight * ratio(exit_a - exit_b, exit_a + exit_b);
  }

  // Draws `piece`, which `next` will follow. Cuts are balanced, so the depth is logarithmic.
  void draw(Piece piece, Piece next) {
    if (piece.size() <= largest_leaf) return draw_leaf(piece, next);
    const double done = ratio(drawn_.size(), triangles_.size());
    const Task here = task_.slice(done, done);
    std::array<std::size_t, 2> cut{};
    if (cut_vertices_) {
      cut = bisector_.cut_vertices(piece, here);
    } else {
      cut.fill(bisector_.cut_triangles(piece, here));
    }
    Piece first = piece.first(cut[0]);
    const Piece across = piece.subspan(cut[0], cut[1] - cut[0]);
    Piece last = piece.subspan(cut[1]);
    if (!comes_first(first, last, next)) std::swap(first, last);
    const Piece after_across = last.empty() ? next : last;
    draw(first, across.empty() ? after_across : across);
    draw(across, after_across);
    draw(last, next);
  }

  // Greedily: warm vertices first, then those that are nearly finished, and those that `next` needs last.
  void draw_leaf(Piece leaf, Piece next) {
    if (leaf.empty()) return;
    task_.report(drawn_.size(), triangles_.size());
    mark_vertices(next);
    for (const Index t : leaf) {
      for (const Index v : corners(t)) ++vertices_[v].in_leaf;
    }
    for (; !leaf.empty(); leaf = leaf.subspan(1)) {
      double best = std::numeric_limits<double>::lowest();
      for (Index& t : leaf) {
        double score = 0;
        for (const Index v : corners(t)) {
          const Vertex& vertex = vertices_[v];
          score += warmth(vertex, leaf_half_life) + finish_weight / vertex.in_leaf -
                   (vertex.mark == mark_ ? keep_for_next_weight : 0);
        }
        if (score <= best) continue;
        best = score;
        std::swap(t, leaf[0]);
      }
      drawn_.push_back(leaf[0]);
      for (const Index v : corners(leaf[0])) {
        --vertices_[v].in_leaf;
        vertices_[v].used_at = to_index(drawn_.size());
      }
    }
  }

  std::span<const Index> indices_;
  Task task_;
  bool cut_vertices_;
  Bisector bisector_;
  std::vector<Index> triangles_;
  std::vector<Vertex> vertices_;
  std::vector<Index> drawn_;
  Index mark_ = 0;
};

Sequence order_recursive_cut(const Mesh& part, const PartJob& job) {
  return permuted_sequence(part, RecursiveCut(part, job).run());
}

}  // namespace

Ordering recursive_cut_ordering() {
  return {{.name = "recursive-cut",
           .group = group::universal,
           .summary = "Halves the mesh again and again along short cuts, which suits every cache size "
                      "(Bogomjakov and Gotsman).",
           .settings = {{.name = "cut-graph",
                         .help = "What the recursive cut halves: the triangles (dual), or the vertices, "
                                 "with the triangles across the cut drawn in between, as in the paper",
                         .default_value = "dual",
                         .choices = {"dual", "vertex"}}}},
          order_recursive_cut};
}

}  // namespace triorder
