// The order in which the stack machine draws (Bar-Yehuda and Gotsman, Time/Space Tradeoffs for Polygon Mesh
// Rendering, 1996).
#include "orderings/ordering.hpp"
#include "stack/separator_tree.hpp"

namespace triorder {
namespace {

Sequence order_separator(const Mesh& part, const PartJob& job) {
  const SeparatorTree tree = build_separator_tree(part, job.options.effort, job.options.seed, job.task);
  Sequence sequence = permuted_sequence(part, tree.triangles);
  sequence.labels.push_back(
      {.name = "Separator depth", .ordinal = true, .values = separator_depths(part, tree)});
  return sequence;
}

}  // namespace

Ordering separator_ordering() {
  return {
      {.name = "separator",
       .group = group::universal,
       .summary = "Splits the mesh again and again along small vertex separators, so that a stack machine "
                  "needs each vertex only once (Bar-Yehuda and Gotsman)."},
      order_separator};
}

}  // namespace triorder
