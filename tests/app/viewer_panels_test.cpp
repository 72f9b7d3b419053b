// The verdict, the table, playback, parts, culling and screenshots, through the real window.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "app/viewer_fixture.hpp"

namespace triorder::test {
namespace {

constexpr Area picture_middle{620, 130, 1080, 380};
constexpr Area picture_area{450, 80, 1280, 440};
constexpr Area whole_window{0, 0, 1280, 720};

class ViewerPanels : public ViewerTest {
 protected:
  // With the least work for the timed frames, which run meanwhile.
  void start(const std::string& model, const std::string& flags = "") {
    ViewerTest::start(model, flags + " --instances 1 --size 16x16");
  }

  void click(int x, int y) const {
    xdotool(fmt::format("mousemove {} {} sleep 0.3 click 1 sleep 0.3 mousemove 600 700", x, y));
  }

  // The pixels of an area that are far more red than green or blue.
  std::size_t red_pixels(const Area& area) const {
    const std::string bytes = pixels(area);
    const auto at = [&](std::size_t i) { return static_cast<unsigned char>(bytes[i]); };
    std::size_t count = 0;
    for (std::size_t i = 0; i < bytes.size(); i += 4)
      count += at(i + 2) > std::max(at(i), at(i + 1)) + 20 ? 1 : 0;
    return count;
  }
};

TEST_F(ViewerPanels, OneClickSavesTheOrderToShipAndReplacesNothing) {
  ASSERT_EQ(run_line("optimize sample:sphere --ordering random -o a.ply", folder).status, 0);
  ASSERT_EQ(run_line("optimize a.ply -o expected.ply", folder).status, 0);
  ASSERT_NO_FATAL_FAILURE(start("a.ply"));
  settled_pixels(whole_window);
  const std::string picture = pixels(picture_area);
  xdotool("key 1");
  ASSERT_TRUE(title_comes_to_hold("a.ply - file"));
  click(395, 59);
  ASSERT_TRUE(appears("a-universal.ply"));
  EXPECT_TRUE(folder.read("a-universal.ply") == folder.read("expected.ply"));
  EXPECT_TRUE(title_comes_to_hold("a.ply - universal"));
  EXPECT_TRUE(settled_pixels(picture_area) == picture) << "the notice covers the model";

  folder.write("a-universal.ply", "mine");
  pick("shift+s", "other.ply");
  EXPECT_TRUE(appears("other.ply"));
  EXPECT_EQ(folder.read("a-universal.ply"), "mine");
}

TEST_F(ViewerPanels, TheTableSortsByGainAndTunedAimsAtTheCacheThatIsShown) {
  ASSERT_NO_FATAL_FAILURE(start("sample:sphere", "--ordering random --cache fifo:8"));
  const nlohmann::json tuned =
      run_line("analyze sample:sphere --ordering tuned --target fifo:8 --cache fifo:8 --json").json();
  click(300, 253);
  settled_pixels(whole_window);
  click(60, 274);
  EXPECT_TRUE(title_comes_to_hold(
      fmt::format("tuned, ACMR {:.3f}", tuned["results"][0]["acmr"]["fifo:8"].get<double>())));
  click(300, 253);
  click(60, 274);
  EXPECT_TRUE(title_comes_to_hold("random, ACMR"));
}

TEST_F(ViewerPanels, PlaybackStepsAndJumpsToAClickedTriangle) {
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4", "--ordering file --cache batch:fifo:16:t5"));
  xdotool("key Home Right Right Right Left");
  EXPECT_TRUE(title_comes_to_hold("triangle 2 -"));
  settled_pixels(whole_window);
  xdotool("key shift+Right");
  EXPECT_TRUE(title_comes_to_hold("triangle 5 -"));
  xdotool("key shift+Right");
  EXPECT_TRUE(title_comes_to_hold("triangle 10 -"));
  // Just above and right of the middle is the third cell of the third row, and the upper of its two halves.
  click(870, 220);
  EXPECT_TRUE(title_comes_to_hold("triangle 21 -"));
  xdotool("key space");
  EXPECT_TRUE(
      eventually([&] { return !holds(xdotool("search --name triorder getwindowname"), "triangle"); }));
}

TEST_F(ViewerPanels, APartIsIsolatedAndFramed) {
  ASSERT_NO_FATAL_FAILURE(start(folder.write("a.obj",
                                             "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 9 9 0\nv 9.01 9 0\nv 9 9.01 0\n"
                                             "usemtl large\nf 1 2 3\nusemtl tiny\nf 4 5 6\n")));
  click(618, 498);
  const std::string whole = settled_pixels(picture_middle);
  click(520, 587);
  EXPECT_TRUE(title_comes_to_hold("part 2 -"));
  // Only the tiny one, which is drawn last, is yellow.
  const auto yellow_share = [&] {
    const std::string bytes = pixels(picture_middle);
    double count = 0;
    for (std::size_t i = 0; i < bytes.size(); i += 4)
      count += static_cast<unsigned char>(bytes[i + 1]) > 150 ? 4 : 0;
    return count / static_cast<double>(bytes.size());
  };
  EXPECT_TRUE(eventually([&] { return yellow_share() > 0.05; }));
  click(520, 545);
  EXPECT_TRUE(eventually([&] { return change(picture_middle, whole) == 0; }));
  EXPECT_LT(yellow_share(), 0.01);

  // Reload forgets a part that the model no longer has.
  click(520, 587);
  EXPECT_TRUE(title_comes_to_hold("part 2 -"));
  folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 2 4 3\n");
  click(168, 19);
  EXPECT_TRUE(title_comes_to_hold("a.obj - universal, ACMR 2.000 -"));
}

TEST_F(ViewerPanels, ClicksDuringAPauseLandWhereTheyWereMade) {
  ASSERT_NO_FATAL_FAILURE(start("sample:sphere"));
  viewer->pause();
  click(739, 498);  // The tab of the stack machine.
  click(60, 295);   // The row of fan.
  viewer->resume();
  ASSERT_TRUE(title_comes_to_hold("- fan, ACMR"));
  EXPECT_TRUE(title_comes_to_hold("instruction"));
}

TEST_F(ViewerPanels, ShowsWhatIsCulledAndPlaysTheStackMachine) {
  ASSERT_NO_FATAL_FAILURE(start("sample:sphere"));
  xdotool("key c c");
  const std::string plain = settled_pixels(picture_middle);
  EXPECT_EQ(red_pixels(picture_middle), 0);
  xdotool("key x");
  EXPECT_TRUE(eventually([&] { return red_pixels(picture_middle) > 1000; }));
  xdotool("key x");
  EXPECT_TRUE(eventually([&] { return change(picture_middle, plain) == 0; }));

  click(739, 498);
  EXPECT_TRUE(title_comes_to_hold("instruction"));
  xdotool("key Home Right Right Right");
  EXPECT_TRUE(title_comes_to_hold("instruction 3 -"));
}

TEST_F(ViewerPanels, FlagsChooseWhatAScreenshotShows) {
  const auto take = [&](std::vector<std::string> flags) {
    flags.insert(flags.end(), {"sample:disc", "--ordering", "fan", "--screenshot", folder.path("a.png"),
                               "--model-only", "--picture-size", "96x800"});
    return run_triorder(flags, environment);
  };
  std::set<std::string> pictures;
  for (const std::vector<std::string>& flags : {std::vector<std::string>(),
                                                {"--color-by", "drawing-order"},
                                                {"--color-by", "batch"},
                                                {"--show", "curve,wireframe"},
                                                {"--show", "coarse"},
                                                {"--show", "stack"}}) {
    const Outcome outcome = take(flags);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_TRUE(holds(folder.read("a.png"), std::string("IHDR\0\0\0\x60\0\0\x03\x20", 12)));
    pictures.insert(folder.read("a.png"));
  }
  EXPECT_EQ(pictures.size(), 5);
  const Outcome lacking = take({"--color-by", "strip"});
  EXPECT_EQ(lacking.status, 1);
  EXPECT_TRUE(holds(lacking.err, "no colour mode 'strip'; it has drawing-order"));
  EXPECT_EQ(take({"--show", "curves"}).status, 2);
  EXPECT_EQ(run_triorder({"sample:disc", "--model-only"}).status, 2);
}

}  // namespace
}  // namespace triorder::test
