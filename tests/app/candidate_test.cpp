// Making an ordering ready to simulate and draw.
#include "measure/candidate.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "app/program.hpp"
#include "mesh/samples.hpp"
#include "support/meshes.hpp"

namespace triorder::test {
namespace {

using namespace app;

TEST(Candidate, DrawsTheSameCornersWithItsVerticesRenumbered) {
  const Mesh mesh = repeated(make_sample("torus:500"), 2, true);
  for (const char* ordering : {"meshopt", "stripe", "single-strip"}) {
    const Candidate kept = build_candidate(mesh, ordering, {});
    const Candidate renumbered = build_candidate(mesh, ordering, {.order = {.vertices_renumbered = true}});
    ASSERT_NE(kept.stream.indices, renumbered.stream.indices);
    for (const Primitive primitive : {Primitive::list, Primitive::strip}) {
      const auto corners = [&](const Candidate& candidate) {
        std::vector<Vec3> positions;
        for (const Index v : candidate.encoded(primitive).indices)
          positions.push_back(v == IndexStream::restart ? Vec3{} : candidate.drawn.positions.at(v));
        return positions;
      };
      EXPECT_EQ(corners(kept), corners(renumbered)) << ordering;
    }
  }
}

TEST(Candidate, TimesEachOfMeshoptimizersOrderingsByItself) {
  const Mesh mesh = repeated(make_sample("torus:500"), 3, true);
  for (const OrderingInfo& info : orderings()) {
    if (!info.peer) continue;
    EXPECT_NO_THROW(build_candidate(mesh, info.name, {})) << info.name;
    EXPECT_NO_THROW(build_candidate(mesh, info.name, {.overdraw_threshold = 1.05})) << info.name;
  }
}

// Each of its calls takes seconds on a large model, and reports nothing.
TEST(Candidate, ACancellationDuringACallOfMeshoptimizerEndsTheWorkThere) {
  const Mesh mesh = make_sample("torus:500");
  int in_ordering = 0;
  order(mesh, "meshopt", {.progress = [&](float) { return ++in_ordering != 0; }});
  for (const int further_calls : {0, 1}) {
    int left = in_ordering + further_calls;
    EXPECT_THROW(build_candidate(mesh, "meshopt", {.order = {.progress = [&](float) { return left-- > 0; }}}),
                 Cancelled);
  }
}

TEST(Candidate, OnlyAHugeValenceStallsMeshoptimizer) {
  const auto wheel = [](Index spokes) {
    std::vector<Index> indices;
    for (Index i = 1; i <= spokes; ++i) indices.insert(indices.end(), {0, i, i % spokes + 1});
    return make_mesh(std::vector<Vec3>(spokes + 1), indices);
  };
  EXPECT_TRUE(holds(stall_notice(wheel(50000), "meshopt").value_or(""), "50000 triangles meet"));
  EXPECT_FALSE(stall_notice(wheel(50000), "fan"));
  EXPECT_FALSE(stall_notice(wheel(2000), "meshopt"));
}

}  // namespace
}  // namespace triorder::test
