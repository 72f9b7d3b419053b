#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "app/program.hpp"
#include "support/gltf_square.hpp"

namespace triorder::test {
namespace {

// Six vertices, of which two repeat others.
const std::string repeating_square =
    "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 4 5 6\n";

TEST(DedupeFlag, AnalyzeSaysWhatOptimizeThenSaves) {
  const ScratchFolder folder;
  const std::string model = folder.write("a.obj", repeating_square);
  const std::string advice = "--dedupe would merge 2 identical vertices, and so save another 33.3%";
  EXPECT_TRUE(holds(run_triorder({"analyze", model}).out, advice));
  EXPECT_TRUE(holds(run_triorder({"analyze", folder.path()}).out, advice));
  const nlohmann::json saving = run_triorder({"analyze", model, "--json"}).json()["saving"];
  EXPECT_EQ(saving["identical_vertices"], 2);
  EXPECT_EQ(saving["shaded_after"], 6);
  EXPECT_EQ(saving["shaded_after_dedupe"], 4);
  EXPECT_EQ(run_triorder({"analyze", model, "--fail-gain", "2"}).status, 0);
  EXPECT_EQ(run_triorder({"analyze", model, "--fail-gain", "2", "--dedupe"}).status, 4);

  const nlohmann::json done = run_triorder({"optimize", model, "-o", model, "--dedupe", "--json"}).json();
  EXPECT_EQ(done["model"]["vertices"], 6);
  EXPECT_EQ(done["output"]["vertices"], 4);
  EXPECT_EQ(done["saving"]["shaded_before"], 6);
  EXPECT_EQ(done["saving"]["shaded_after"], 4);
  EXPECT_FALSE(holds(run_triorder({"analyze", model}).out, "--dedupe"));
  const Outcome again = run_triorder({"analyze", model, "--fail-gain", "2", "--dedupe"});
  EXPECT_EQ(again.status, 0);
  EXPECT_TRUE(holds(again.err, "--dedupe has no effect"));
}

TEST(DedupeFlag, GivesIndicesToAGltfPrimitive) {
  const ScratchFolder folder;
  const GltfSquare unindexed{
      .primitives = R"({"attributes":{"POSITION":2}})",
      .views = R"(,{"buffer":0,"byteOffset":60,"byteLength":72})",
      .accessors = R"(,{"bufferView":2,"componentType":5126,"count":6,"type":"VEC3"})",
      .data = square_data + floats({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 0, 0}, {1, 1, 0}, {0, 1, 0}})};
  const std::string model = folder.write("a.glb", unindexed.glb());
  EXPECT_TRUE(holds(run_triorder({"optimize", model, "-o", model}).err, "--dedupe gives indices"));
  const nlohmann::json done = run_triorder({"optimize", model, "-o", model, "--dedupe", "--json"}).json();
  EXPECT_EQ(done["acmr_before"]["fifo:16"], 3);
  EXPECT_EQ(done["acmr_after"]["fifo:16"], 2);
}

TEST(DedupeFlag, EveryCommandThatLoadsAModelTakesIt) {
  const ScratchFolder folder;
  const std::string model = folder.write("a.obj", repeating_square);
  for (std::vector<std::string> arguments :
       {std::vector<std::string>{"analyze"},
        {"bench", "--frames", "2", "--size", "8x8", "--ordering", "file"},
        {"lod"},
        {"stack"}}) {
    arguments.insert(arguments.end(), {model, "--dedupe", "--json"});
    EXPECT_EQ(run_triorder(arguments).json()["model"]["vertices"], 4) << arguments[0];
  }
}

}  // namespace
}  // namespace triorder::test
