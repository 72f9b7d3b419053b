#include <gtest/gtest.h>

#include <algorithm>
#include <limits>

#include "mesh/samples.hpp"
#include "orderings/shipped.hpp"
#include "support/meshes.hpp"

namespace triorder::test {
namespace {

class EveryOrdering : public testing::TestWithParam<std::string> {};

std::vector<std::string> ordering_names() {
  std::vector<std::string> names;
  for (const OrderingInfo& info : orderings()) names.push_back(info.name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Table, EveryOrdering, testing::ValuesIn(ordering_names()));

TEST_P(EveryOrdering, DrawsAwkwardMeshesWholeAndRepeatably) {
  expect_valid_ordering(find_ordering(GetParam()));
}

// Orders one part, past the checks that order() makes first. Returns how often the ordering asked whether to
// go on. The answer is no from the question numbered `refused`, counted from 0.
int questions_asked(const Ordering& ordering, int refused) {
  int asked = 0;
  OrderOptions options;
  options.effort = Effort::fast;
  options.threads = 1;
  options.progress = [&](float) { return asked++ < refused; };
  if (ordering.method) {
    order_shipped(make_sphere(16), ordering, options);
  } else {
    ordering.order_part(make_sphere(16), {options, ordering.info, Task(options.progress)});
  }
  return asked;
}

TEST_P(EveryOrdering, CanBeCancelled) {
  OrderOptions options;
  options.progress = [](float) { return false; };
  EXPECT_THROW(order(make_sphere(8), GetParam(), options), Cancelled);

  const Ordering& ordering = find_ordering(GetParam());
  const int questions = questions_asked(ordering, std::numeric_limits<int>::max());
  // A copy, a shuffle and a single call of meshoptimizer have no place to stop at.
  const bool is_one_step = ordering.info.group == group::baseline || ordering.info.peer;
  if (is_one_step && questions == 0) return;
  ASSERT_GT(questions, 0);
  for (const int refused : {0, questions / 2, questions - 1}) {
    EXPECT_THROW(questions_asked(ordering, refused), Cancelled) << refused << " of " << questions;
  }
}

TEST(SequenceCheck, CatchesFlippedDroppedAndMovedTriangles) {
  const Mesh mesh = repeated(cube(), 2, true);
  const Sequence good = order(mesh, "file");
  Sequence flipped = good;
  std::swap(flipped.indices[0], flipped.indices[1]);
  EXPECT_NE(sequence_fault(mesh, flipped), "");
  Sequence doubled = good;
  std::copy_n(good.indices.begin(), 3, doubled.indices.begin() + 3);
  EXPECT_NE(sequence_fault(mesh, doubled), "");
  Sequence moved = good;
  ++moved.part_starts[1];
  EXPECT_NE(sequence_fault(mesh, moved), "");
}

TEST(Order, RefusesUnknownNamesAndBrokenMeshes) {
  EXPECT_THROW(order(cube(), "best"), std::invalid_argument);
  EXPECT_THROW(order(cube(), "file", {.settings = {{"colour", "red"}}}), std::invalid_argument);
  Mesh broken = cube();
  broken.indices[4] = 8;
  EXPECT_THROW(order(broken, "file"), Error);
  broken = cube();
  broken.parts[0].face_count = 7;
  EXPECT_THROW(order(broken, "file"), Error);
  broken = cube();
  broken.face_starts[2] = 5;
  EXPECT_THROW(order(broken, "file"), Error);
}

TEST(Order, OptimizesIndicesInPlace) {
  const Mesh mesh = make_sphere(6);
  std::vector<Index> indices = mesh.indices;
  optimize_indices(indices, mesh.vertex_count(), "random");
  EXPECT_EQ(indices, order(mesh, "random").indices);
  const std::vector<Index> before = indices;
  EXPECT_THROW(optimize_indices(indices, 5, "random"), Error);
  EXPECT_EQ(indices, before);
}

TEST(Apply, RenumbersByFirstUseAndMovesAttributes) {
  Mesh mesh = make_grid(3, 2);
  for (const Vec3& p : mesh.positions) mesh.texcoords.push_back({p[0], p[1]});
  const Sequence sequence = order(mesh, "random");
  const Mesh drawn = apply(mesh, sequence, true);
  Index unseen = 0;
  for (std::size_t i = 0; i < drawn.indices.size(); ++i) {
    ASSERT_LE(drawn.indices[i], unseen);
    unseen = std::max(unseen, drawn.indices[i] + 1);
    EXPECT_EQ(drawn.positions[drawn.indices[i]], mesh.positions[sequence.indices[i]]);
    EXPECT_EQ(drawn.texcoords[drawn.indices[i]], mesh.texcoords[sequence.indices[i]]);
  }
}

}  // namespace
}  // namespace triorder::test
