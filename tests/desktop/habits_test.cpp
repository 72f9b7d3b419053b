// What a desktop program is expected to do: take a dropped file, and come back at its size.
#include <nlohmann/json.hpp>

#include "app/viewer_fixture.hpp"

namespace triorder::test {
namespace {

class Habits : public ViewerTest {
 protected:
  void desktop(const std::string& arguments) const {
    EXPECT_EQ(
        run_shell(environment + " timeout 60 " + shell_quoted(TRIORDER_X11_DESKTOP) + ' ' + arguments).status,
        0);
  }

  void drop(const std::string& escaped_name) const {
    desktop("drop " + std::to_string(std::stoul(xdotool("search --name triorder"))) + ' ' +
            shell_quoted("file://" + folder.path(escaped_name)));
  }

  std::string geometry() const { return xdotool("search --name triorder getwindowgeometry"); }

  void quit() {
    xdotool("key ctrl+q");
    EXPECT_EQ(exit_status(), 0) << folder.read("viewer.log");
  }

  nlohmann::json settings() const { return nlohmann::json::parse(folder.read("triorder/settings.json")); }

  const std::string triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
};

TEST_F(Habits, ADroppedFileIsOpened) {
  folder.write("bad.obj", "f 1 2 3\n");
  folder.write("Würfel 1.obj", triangle);
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  drop("bad.obj");
  EXPECT_TRUE(eventually([&] { return holds(folder.read("viewer.log"), "bad.obj"); }));
  EXPECT_TRUE(title_comes_to_hold("sample:grid"));

  // The dialog would save the new model under the old one's name.
  xdotool("key s");
  drop("W%C3%BCrfel%201.obj");
  EXPECT_TRUE(title_comes_to_hold("rfel 1.obj - universal"));
  xdotool("key Return");
  pick("s", "");
  EXPECT_TRUE(appears("Würfel 1-universal.obj"));
  EXPECT_FALSE(std::filesystem::exists(folder.path("grid-universal.obj")));
}

TEST_F(Habits, TheWindowComesBackAtItsSizeAndScale) {
  // As release 1.0.0 wrote it.
  folder.write("triorder/settings.json", R"({"version": 1, "cache": "lru:12", "width": 96, "height": 64})");
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  EXPECT_TRUE(holds(geometry(), "1280x720"));
  xdotool("search --name triorder windowsize --sync 600 340");
  quit();
  EXPECT_EQ(settings()["cache"], "lru:12");
  EXPECT_EQ(settings()["width"], 96);

  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  EXPECT_TRUE(holds(geometry(), "600x340"));
  quit();

  desktop("dpi 192");
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  EXPECT_TRUE(holds(geometry(), "1200x680"));
  quit();
  EXPECT_EQ(settings()["window_width"], 600);
}

TEST_F(Habits, AtAScaleOfTwoTheFirstWindowFitsTheScreen) {
  desktop("dpi 192");
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  EXPECT_LE(std::stoi(geometry().substr(geometry().rfind(' '))), 1280);
  EXPECT_LE(std::stoi(geometry().substr(geometry().rfind('x') + 1)), 720);
}

}  // namespace
}  // namespace triorder::test
