// The two orders that every other is compared with.
#include "orderings/ordering.hpp"
#include "support/basics.hpp"
#include "support/random.hpp"

namespace triorder {

Ordering file_ordering() {
  return {{.name = "file", .group = group::baseline, .summary = "The order in the file, unchanged."},
          [](const Mesh& part, const PartJob&) {
            return permuted_sequence(part, identity(part.triangle_count()));
          }};
}

Ordering random_ordering() {
  return {{.name = "random", .group = group::baseline, .summary = "A seeded shuffle: the worst case."},
          [](const Mesh& part, const PartJob& job) {
            std::vector<Index> triangles = identity(part.triangle_count());
            Random(job.options.seed).shuffle(triangles);
            return permuted_sequence(part, triangles);
          }};
}

}  // namespace triorder
