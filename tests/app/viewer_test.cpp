// The real window, on a virtual display of its own, driven with xdotool.
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <thread>

#include "app/program.hpp"

namespace triorder::test {
namespace {

// A shell command that runs until this object goes.
class Process {
 public:
  explicit Process(const std::string& command) {
    std::string shell = "sh";
    std::string flag = "-c";
    std::string line = "exec " + command;
    const std::array<char*, 4> arguments{shell.data(), flag.data(), line.data(), nullptr};
    if (posix_spawnp(&id_, "sh", nullptr, nullptr, arguments.data(), environ) != 0)
      throw std::runtime_error(command);
  }
  ~Process() {
    if (status_) return;
    terminate();
    waitpid(id_, nullptr, 0);
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  void terminate() const { kill(id_, SIGTERM); }

  // Once it has ended: its exit status, or 128 plus the signal.
  std::optional<int> status() {
    int raw = 0;
    if (!status_ && waitpid(id_, &raw, WNOHANG) == id_)
      status_ = WIFEXITED(raw) ? WEXITSTATUS(raw) : 128 + WTERMSIG(raw);
    return status_;
  }

 private:
  pid_t id_ = 0;
  std::optional<int> status_;
};

template <class Condition>
bool eventually(Condition condition) {
  for (int attempt = 0; attempt < 1200; ++attempt) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return false;
}

struct Area {
  int left;
  int top;
  int right;
  int bottom;
};
constexpr Area model_area{620, 130, 1080, 440};
constexpr Area figures_area{10, 265, 410, 320};

class ViewerTest : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(eventually([&] { return folder.read("display").ends_with('\n'); }))
        << folder.read("xvfb.log");
    environment = "DISPLAY=:" + std::to_string(std::stoi(folder.read("display"))) +
                  " XDG_CONFIG_HOME=" + shell_quoted(folder.path());
  }

  void launch(const std::string& model, const std::string& wrapper = "", const std::string& flags = "") {
    viewer.emplace(wrapper + " env -C " + shell_quoted(folder.path()) + " " + environment + " " +
                   shell_quoted(TRIORDER_PROGRAM) + " " + shell_quoted(model) + " " + flags + " 2>" +
                   shell_quoted(folder.path("viewer.log")));
  }

  void start(const std::string& model) {
    launch(model);
    ASSERT_TRUE(title_comes_to_hold("ACMR")) << folder.read("viewer.log");
    xdotool("search --name triorder windowmove 0 0 windowfocus mousemove 600 700");
  }

  // With an ordering that keeps METIS busy for a long time.
  void start_slow_ordering(const std::string& model, const std::string& effort) {
    launch(model, "", "--ordering mla --effort " + effort);
    ASSERT_TRUE(title_comes_to_hold(model)) << folder.read("viewer.log");
    xdotool("search --name triorder windowmove 0 0 windowfocus mousemove 600 700");
  }

  bool appears(const std::string& name) const {
    return eventually([&] { return std::filesystem::exists(folder.path(name)); });
  }

  int exit_status() {
    eventually([&] { return viewer->status().has_value(); });
    return viewer->status().value_or(-1);
  }

  std::string xdotool(const std::string& arguments) const {
    return run_shell(environment + " xdotool " + arguments).out;
  }

  bool title_comes_to_hold(const std::string& words) const {
    return eventually([&] { return holds(xdotool("search --name triorder getwindowname"), words); });
  }

  // Xvfb keeps its screen in a file: a header, then four bytes a pixel.
  std::string pixels(const Area& area) const {
    constexpr std::size_t row = 4 * 1280;
    const std::string screen = folder.read("Xvfb_screen0");
    std::string bytes;
    for (int y = area.top; y < area.bottom; ++y) {
      bytes += screen.substr(screen.size() - row * (720 - y) + 4 * area.left, 4 * (area.right - area.left));
    }
    return bytes;
  }

  std::string settled_pixels(const Area& area) const {
    std::string last;
    int repeats = 0;
    eventually([&] {
      const std::string now = pixels(area);
      repeats = now == last ? repeats + 1 : 0;
      last = now;
      return repeats == 10;
    });
    return last;
  }

  // The share of an area's bytes that differ from before.
  double change(const Area& area, const std::string& before) const {
    const std::string now = pixels(area);
    double differing = 0;
    for (std::size_t i = 0; i < now.size(); ++i) differing += now[i] != before[i] ? 1 : 0;
    return differing / static_cast<double>(now.size());
  }

  // Opens a file picker with its key, and types a name without waiting for it.
  void pick(const std::string& key, const std::string& name) const {
    xdotool("key " + key + " type --delay 4 " + shell_quoted(name));
    xdotool("key Return");
  }

  ScratchFolder folder;
  Process display{"Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0 1280x720x24 -fbdir " +
                  shell_quoted(folder.path()) + " >" + shell_quoted(folder.path("display")) + " 2>" +
                  shell_quoted(folder.path("xvfb.log"))};
  std::string environment;
  std::optional<Process> viewer;
};

std::string acmr_of(const std::string& ordering) {
  const Outcome outcome = run_triorder({"analyze", "sample:sphere", "--ordering", ordering, "--json"});
  const double acmr = outcome.json()["results"][0]["acmr"]["nvidia-gl"];
  return fmt::format("{:.3f}", acmr);
}

TEST_F(ViewerTest, SwitchingTheOrderingChangesThePictureAndTheFigures) {
  ASSERT_NO_FATAL_FAILURE(start("sample:sphere"));
  EXPECT_TRUE(title_comes_to_hold("universal, ACMR " + acmr_of("universal")));
  const std::string picture = settled_pixels(model_area);
  const std::string figures = settled_pixels(figures_area);

  xdotool("mousemove 60 110 sleep 0.3 click 1");
  EXPECT_TRUE(title_comes_to_hold("file, ACMR " + acmr_of("file")));
  xdotool("mousemove 600 700");
  EXPECT_TRUE(eventually([&] { return change(model_area, picture) > 0.1; }));
  EXPECT_TRUE(eventually([&] { return change(figures_area, figures) > 0.01; }));

  xdotool("key Down Down");
  EXPECT_TRUE(title_comes_to_hold("universal"));
  EXPECT_TRUE(eventually([&] { return change(model_area, picture) == 0; }));

  xdotool(
      "search --name triorder windowsize 700 420 sleep 0.5 windowunmap sleep 0.2 windowmap windowsize 1280 "
      "720");
  EXPECT_TRUE(eventually([&] { return change(model_area, picture) == 0; }));
}

TEST_F(ViewerTest, OpensSavesAndRemembers) {
  folder.write("triorder/settings.json", "{ damaged");
  const std::string model =
      folder.write("quad.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n");
  ASSERT_NO_FATAL_FAILURE(start("sample:grid"));
  EXPECT_TRUE(holds(folder.read("viewer.log"), "damaged and were ignored"));
  pick("o", folder.write("bad.obj", "f 1 2 3\n"));
  EXPECT_TRUE(eventually([&] { return holds(folder.read("viewer.log"), "bad.obj"); }));
  EXPECT_TRUE(title_comes_to_hold("sample:grid"));
  pick("o", model);
  EXPECT_TRUE(title_comes_to_hold("quad.obj - universal"));
  pick("s", "");
  EXPECT_TRUE(eventually([&] { return holds(folder.read("quad-universal.obj"), "v 1 1 0"); }));
  EXPECT_EQ(nlohmann::json::parse(folder.read("triorder/settings.json"))["recent"][0], model);
}

TEST_F(ViewerTest, ATypedNameArrivesWhole) {
  ASSERT_NO_FATAL_FAILURE(start("sample:grid:4x4"));
  // The field keeps its cursor from one use to the next, so it is used several times.
  for (const char* name : {"First_one.obj", "ssecond-22.ply", "s.off"}) {
    pick("s", name);
    EXPECT_TRUE(appears(name)) << name;
  }
  // GLFW takes two presses of a key in one millisecond for one.
  xdotool("key --delay 4 s a b c d BackSpace BackSpace Left Left x End period o b j Return");
  EXPECT_TRUE(appears("xab.obj"));
  pick("e", "Report");
  EXPECT_TRUE(appears("Report.html"));
}

TEST_F(ViewerTest, AnExportNeverReplacesAModel) {
  const std::string triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
  folder.write("other.obj", triangle);
  ASSERT_NO_FATAL_FAILURE(start(folder.write("own.obj", triangle)));
  for (const char* name : {"own.obj", "other.obj"}) {
    pick("e", name);
    xdotool("key Return Escape");
  }
  pick("e", "last.html");
  EXPECT_TRUE(appears("last.html"));
  EXPECT_EQ(folder.read("own.obj"), triangle);
  EXPECT_EQ(folder.read("other.obj"), triangle);
}

TEST_F(ViewerTest, AsksBeforeASaveChangesAModelAndNoticesANewExport) {
  const std::string quad = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
  ASSERT_NO_FATAL_FAILURE(start(folder.write("a.obj", quad)));
  const auto save_over_it = [&] {
    pick("s", "a.obj");
    xdotool("key Return");
    EXPECT_TRUE(title_comes_to_hold("confirm the save"));
  };
  save_over_it();
  xdotool("key Escape");
  EXPECT_TRUE(title_comes_to_hold("a.obj - universal"));
  EXPECT_EQ(folder.read("a.obj"), quad);

  folder.write("a.obj", "# new\n" + quad);
  EXPECT_TRUE(title_comes_to_hold("changed on disk"));
  save_over_it();
  xdotool("key Return Escape");
  EXPECT_TRUE(title_comes_to_hold("changed on disk"));
  EXPECT_EQ(folder.read("a.obj"), "# new\n" + quad);

  xdotool("key r");
  EXPECT_TRUE(title_comes_to_hold("a.obj - universal"));
  save_over_it();
  xdotool("key Return");
  EXPECT_TRUE(eventually([&] { return !holds(folder.read("a.obj"), "f 1 2 3 4"); }));
  EXPECT_TRUE(holds(folder.read("a.obj"), "# new"));
}

TEST_F(ViewerTest, QuittingFinishesAPendingSave) {
  ASSERT_NO_FATAL_FAILURE(start_slow_ordering("sample:sphere:60000", "default"));
  xdotool("key s a period p l y Return ctrl+q");
  EXPECT_EQ(exit_status(), 0);
  EXPECT_TRUE(holds(folder.read("a.ply"), "element face"));
}

TEST_F(ViewerTest, ASignalEndsItWhileMetisRunsAndNamesWhatWasPending) {
  ASSERT_NO_FATAL_FAILURE(start_slow_ordering("sample:sphere:200000", "max"));
  pick("s", "a.ply");
  ASSERT_TRUE(title_comes_to_hold("(writing)"));
  viewer->terminate();
  EXPECT_EQ(exit_status(), 128 + SIGTERM);
  EXPECT_TRUE(holds(folder.read("viewer.log"), "a.ply was waiting to be written"));
}

TEST_F(ViewerTest, RunningOutOfMemoryIsAMessage) {
  // Threads reserve address space, so their number must not depend on the machine.
  launch("sample:grid:100000000", "prlimit --as=1500000000 env LP_NUM_THREADS=1 MALLOC_ARENA_MAX=1");
  EXPECT_TRUE(eventually([&] { return holds(folder.read("viewer.log"), "out of memory"); }))
      << folder.read("viewer.log");
  xdotool("search --name triorder windowfocus");
  pick("o", "sample:grid");
  EXPECT_TRUE(title_comes_to_hold("sample:grid - universal"));
}

TEST_F(ViewerTest, AScreenshotIsSavedAndTheProgramEnds) {
  const Outcome outcome = run_triorder(
      {"sample:disc", "--ordering", "hilbert", "--screenshot", folder.path("a.png")}, environment);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_TRUE(holds(folder.read("a.png"), std::string("IHDR\0\0\x05\0\0\0\x02\xd0", 12)));  // 1280 by 720
  EXPECT_EQ(run_triorder({folder.write("bad.obj", "f 1"), "--screenshot", folder.path("b.png")}, environment)
                .status,
            1);
}

}  // namespace
}  // namespace triorder::test
