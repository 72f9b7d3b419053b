// Help, guesses at slips, and what is generated from the flags.
#include <gtest/gtest.h>

#include "app/program.hpp"

namespace triorder::test {
namespace {

TEST(Help, IsASubcommandToo) {
  EXPECT_EQ(run_line("help").out, run_line("--help").out);
  EXPECT_EQ(run_line("help optimize").out, run_line("optimize --help").out);
  EXPECT_TRUE(holds(run_line("help optimize").out, "--dry-run"));
}

TEST(Help, GuessesWhatASlipMeant) {
  const std::vector<std::pair<std::string, std::string>> slips{
      {"optimise", "optimize"},
      {"help anlayze", "analyze"},
      {"analyze sample:grid --ordering univeral", "universal"},
      {"optimize sample:grid -o a.obj --ordering meshoptimizer", "meshopt"},
      {"analyze sample:grid --cache nvidia-GL", "nvidia-gl"},
      {"analyze sample:grid --cache fifo24", "fifo:24"},
      {"lod sample:grid --target amd-gnc", "amd-gcn"},
      {"probe --simulate intel-bach", "intel-batch"},
      {"analyze sample:grid --fail-gian=2", "--fail-gain"}};
  for (const auto& [line, meant] : slips) {
    const Outcome outcome = run_line(line);
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_TRUE(holds(outcome.err, "did you mean '" + meant + "'?"));
  }
  EXPECT_FALSE(holds(run_line("analyze sample:grid --ordering best").err, "did you mean"));
}

TEST(Help, BashCompletesSubcommandsFlagsAndValues) {
  const ScratchFolder folder;
  const std::string script = folder.write("script", run_line("help --completion bash").out);
  const auto offers = [&](const std::string& line) {
    return run_shell(
               "bash -c 'source \"$0\"; COMP_WORDBREAKS=:; COMP_LINE=$1; COMP_POINT=${#1}; _triorder; "
               "echo \"${COMPREPLY[*]}\"' " +
               shell_quoted(script) + ' ' + shell_quoted("triorder " + line))
        .out;
  };
  EXPECT_EQ(offers("op"), "optimize\n");
  EXPECT_EQ(offers("help st"), "stack\n");
  EXPECT_EQ(offers("optimize a.obj --dry"), "--dry-run\n");
  EXPECT_EQ(offers("analyze a.obj --dry"), "\n");
  EXPECT_EQ(offers("a.obj --scr"), "--screenshot\n");
  EXPECT_EQ(offers("analyze --ordering fan,uni"), "fan,universal\n");
  EXPECT_EQ(offers("analyze --effort "), "fast default max\n");
  EXPECT_EQ(offers("analyze --cache fifo:3"), "32\n");
  EXPECT_EQ(offers("optimize -o "), "\n");
}

}  // namespace
}  // namespace triorder::test
