// What the shared flags do, and that each says so when it does nothing.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/program.hpp"
#include "cli/idle_flags.hpp"
#include "support/meshes.hpp"

namespace triorder::test {
namespace {

struct IdleCase {
  std::string command;
  std::string flag;
  std::string value;
  std::string cure;  // More arguments, with which the flag has an effect. Empty if there are none.
};

TEST(IdleFlags, EachSaysSoAndOnlyThen) {
  const ScratchFolder folder;
  folder.write("split.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 2 5 4\n");
  ASSERT_EQ(run_line("optimize split.obj -o split.glb", folder).status, 0);
  ASSERT_EQ(run_line("stack split.obj --program p.txt", folder).status, 0);
  const std::string analyze = "analyze sample:grid:4x4 --ordering file";
  const std::string bench = "bench sample:grid:4x4 --ordering file --frames 2 --size 8x8";
  const std::vector<IdleCase> cases{
      {"optimize sample:grid:4x4 -o a.obj", "--target", "amd-gcn", ""},
      {"optimize sample:grid:4x4 -o a.obj", "--device", "0", ""},
      {"optimize sample:grid:4x4 -o a.obj", "--reorder-blended", "", ""},
      {analyze, "--target", "amd-gcn", "--ordering tuned"},
      {analyze, "--effort", "fast", "--ordering mla"},
      {analyze, "--seed", "2", "--ordering random"},
      {analyze, "--seed", "2", "--study strips"},
      {analyze, "--split-cost", "2", "--ordering single-strip"},
      {analyze, "--primitive", "list", "--ordering sgi"},
      {analyze, "--weld", "", "split.obj"},
      {analyze, "--allow-outside-files", "", "split.glb"},
      {analyze + ",stripe --stripe-patches none", "--stripe-cutoff", "9", ""},
      {analyze + " --csv --study buffer", "--cache", "fifo:8", "--fail-above 3"},
      {bench, "--smallest-segment", "4", "--cull"},
      {bench, "--target", "amd-gcn", "--ordering meshopt-fifo"},
      {"bench sample:grid:300x300 --ordering file --frames 1 --size 8x8 --vertex-load 0", "--index16", "",
       "split.obj"},
      {"lod sample:grid:4x4", "--reorder-vertices", "", "--cache llvmpipe"},
      {"lod sample:grid:4x4", "--target", "amd-gcn", "--ordering tuned"},
      {"stack split.obj", "--threads", "2", ""},
      {"stack split.obj --run p.txt", "--effort", "max", ""},
  };
  for (const auto& [command, flag, value, cure] : cases) {
    const std::string line = fmt::format("{} {} {}", command, flag, value);
    const Outcome idle = run_line(line, folder);
    EXPECT_EQ(idle.status, 0) << line;
    EXPECT_TRUE(holds(idle.err, flag + " has no effect")) << line;
    if (cure.empty()) continue;
    const Outcome cured = run_line(fmt::format("{} {}", line, cure), folder);
    EXPECT_EQ(cured.status, 0) << line;
    EXPECT_FALSE(holds(cured.err, flag + " has no effect")) << line;
  }
  EXPECT_FALSE(holds(run_line(analyze).err, "no effect"));
  EXPECT_EQ(run_line(analyze + " --seed 2 --quiet").err, "");
}

TEST(IdleFlags, NoOrderingDependsOnOneThatIsCalledIdle) {
  const std::vector<std::pair<std::string, OrderOptions>> changes{
      {"--seed", {.seed = 7}},
      {"--effort", {.effort = Effort::fast}},
      {"--effort", {.effort = Effort::max}},
      {"--target", {.target = parse_cache_model("fifo:6")}}};
  for (const Mesh& mesh : {make_sample("disc:1500"), make_sample("torus:600")}) {
    for (const OrderingInfo& info : orderings()) {
      for (const app::IdleFlag& idle : app::idle_ordering_flags({info.name}, {})) {
        for (const auto& [flag, options] : changes) {
          if (flag != idle.flag) continue;
          EXPECT_TRUE(order(mesh, info.name, options).indices == order(mesh, info.name).indices)
              << info.name << " reads " << flag << ": say so in idle_flags.cpp";
        }
      }
    }
  }
}

TEST(Targets, TunedWarnsOfItsDefault) {
  for (const char* command : {"analyze", "optimize -o a.obj", "lod", "bench --frames 2 --size 8x8"}) {
    const std::string line = command + std::string(" sample:grid:4x4 --ordering tuned");
    EXPECT_TRUE(holds(run_line(line).err, "suits no current GPU")) << command;
    EXPECT_FALSE(holds(run_line(line + " --target fifo:16").err, "suits no current GPU")) << command;
  }
}

TEST(Targets, EachOfAListHasItsFigureWhereverTunedAppears) {
  const std::string flags =
      " sample:sphere:500 --ordering tuned --target lru:20,fifo:9,lru:20 --cache fifo:16";
  const nlohmann::json analyzed = run_line("analyze --json" + flags).json()["results"][0];
  EXPECT_EQ(analyzed["target"], "lru:20,fifo:9");
  const nlohmann::json optimized = run_line("optimize -o a.ply --json" + flags).json();
  const nlohmann::json timed = run_line("bench --frames 2 --size 8x8 --json" + flags).json()["results"][0];
  const nlohmann::json simplified = run_line("lod --json" + flags).json();
  for (const char* target : {"lru:20", "fifo:9"}) {
    const double acmr = analyzed["acmr"].at(target);
    EXPECT_EQ(optimized["acmr_after"].at(target), acmr);
    EXPECT_EQ(timed["acmr"].at(target), acmr);
    EXPECT_EQ(simplified["target_acmr"].at(target), acmr);
  }
  EXPECT_TRUE(
      holds(run_line("analyze --ordering meshopt-fifo" + flags).err, "only the first target, lru:20"));
}

TEST(Targets, EveryCommandThatProbesTakesADevice) {
  for (const char* command : {"analyze", "bench", "optimize -o a.obj", "lod", "view"}) {
    const Outcome outcome = run_line(command + std::string(" sample:grid --target gpu --device 99"));
    EXPECT_EQ(outcome.status, 2) << command;
    EXPECT_TRUE(holds(outcome.err, "device 99")) << command;
  }
}

TEST(DefaultCaches, TablesLeadWithTheMeasuredModels) {
  for (const char* command : {"analyze", "optimize -o a.obj", "bench --frames 2 --size 8x8"}) {
    const std::string table = run_line(command + std::string(" sample:grid:4x4 --ordering file")).out;
    ASSERT_TRUE(holds(table, "fifo:16"));
    for (const char* measured : {"nvidia-gl", "nvidia-d3d", "amd-gcn", "intel-batch"})
      EXPECT_LT(table.find(measured), table.find("fifo:16")) << command << ' ' << measured;
  }
}

TEST(DefaultCaches, CsvKeepsItsColumnsInPlace) {
  const auto header = [](const std::string& more) {
    const std::string csv = run_line("analyze sample:grid:4x4 --ordering file,sgi --csv" + more).out;
    return csv.substr(0, csv.find('\n'));
  };
  std::string released = header(" --cache fifo:16,fifo:32,nvidia,amd");
  released.resize(released.find(",saving."));
  EXPECT_TRUE(holds(released, "triangles,build_ms,acmr.fifo:16,acmr.fifo:32,acmr.nvidia,acmr.amd,acmr_per"));
  EXPECT_TRUE(header("").starts_with(released + ",acmr.nvidia-gl,")) << header("");
}

TEST(DefaultCaches, TheLimitAppliesOnlyToTheReleasedFourOrThoseNamed) {
  const std::string errors = run_line("analyze sample:grid --fail-above 0").err;
  EXPECT_EQ(std::count(errors.begin(), errors.end(), '\n'), 4);
  for (const char* cache : {" fifo:16 ", " fifo:32 ", " nvidia ", " amd "}) EXPECT_TRUE(holds(errors, cache));
  EXPECT_EQ(run_line("analyze sample:grid --fail-above 0 --cache amd-gcn").status, 4);
}

TEST(HugeValence, MeshoptimizerIsLeftOutWithANotice) {
  const ScratchFolder folder;
  folder.write("hub.obj", hub_obj());
  for (const char* command : {"analyze", "bench --frames 1 --size 8x8 --vertex-load 0"}) {
    const Outcome outcome = run_line(command + std::string(" hub.obj --effort fast --json"), folder);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_TRUE(holds(outcome.err, "hub.obj: meshopt is left out"));
    EXPECT_EQ(outcome.json()["results"].size(), 3);
  }
}

}  // namespace
}  // namespace triorder::test
