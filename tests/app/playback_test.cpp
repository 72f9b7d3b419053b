// Playing a sequence or a stack program, without a window.
#include "viewer/playback.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/meshes.hpp"
#include "viewer/stack_film.hpp"

namespace triorder::test {
namespace {

TEST(Playback, StepsExactlyPlaysAtItsSpeedAndStopsAtTheEnd) {
  constexpr Index total = 10'000'019;
  app::Playback playback{.speed = 1};
  for (const Index step : {Index{0}, Index{1}, total / 3, total - 1, total}) {
    playback.go_to(step, total);
    EXPECT_EQ(playback.steps_done(total), step);
  }
  playback.toggle();
  for (int frame = 0; frame < 180; ++frame) playback.advance(1.0 / 60, total);
  EXPECT_EQ(playback.steps_done(total), 3 * app::Playback::speeds[1]);
  playback.advance(total, total);
  EXPECT_EQ(playback.steps_done(total), total);
  EXPECT_FALSE(playback.playing);
}

void expect_film_of_its_program(const app::StackFilm& film) {
  const std::vector<Index>& drawn = film.model().candidate->drawn.indices;
  std::vector<Index> stack;
  Index triangles = 0;
  for (Index step = 1; step <= film.length(); ++step) {
    const auto& [kind, operands] = film.program().instructions[step - 1];
    if (kind == StackInstruction::Kind::push) stack.push_back(operands[0]);
    if (kind == StackInstruction::Kind::pop) stack.resize(stack.size() - operands[0]);
    if (kind == StackInstruction::Kind::draw) {
      ASSERT_TRUE(std::is_permutation(operands.begin(), operands.end(), &drawn[3 * std::size_t{triangles}]));
      ASSERT_EQ(film.steps_to_draw(triangles++), step);
    }
    ASSERT_EQ(film.stack(step), stack);
    ASSERT_EQ(film.state(step).triangles, triangles);
  }
  EXPECT_EQ(3 * triangles, drawn.size());
}

TEST(StackFilm, ShowsTheLibrarysProgramAndDrawsItsTrianglesInTurn) {
  std::vector<NamedMesh> meshes = awkward_meshes();
  meshes.push_back({"parts", repeated(make_sample("torus:8x6"), 2, true)});
  for (const auto& [name, mesh] : meshes) {
    SCOPED_TRACE(name);
    const auto planned = std::make_shared<app::PlannedModel>(std::make_shared<Mesh>(mesh), OrderOptions());
    for (const std::optional<Index> size : {std::optional<Index>(), std::optional<Index>(5)}) {
      const app::StackFilm film(planned, size);
      EXPECT_TRUE(film.program() == make_stack_program(mesh, size));
      expect_film_of_its_program(film);
    }
  }
}

TEST(StackFilm, TheFirstCutRunsThroughTheFirstSeparator) {
  const Mesh mesh = make_sample("sphere");
  const StackPlan plan(mesh, OrderOptions().effort, 1);
  std::vector<int> ends(mesh.vertex_count());
  for (const StackPlan::Edge& edge : plan.cuts[0]) {
    for (const Index v : edge) ++ends[v];
  }
  ASSERT_FALSE(plan.cuts[0].empty());
  // What cuts a closed surface in two is made of loops.
  for (Index v = 0; v < mesh.vertex_count(); ++v) {
    EXPECT_EQ(ends[v] % 2, 0);
    EXPECT_EQ(ends[v] != 0, plan.depths[v] == 0);
  }
}

}  // namespace
}  // namespace triorder::test
