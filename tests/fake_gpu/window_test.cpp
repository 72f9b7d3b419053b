// The choice between two GPUs, and the viewer's window on drivers and screens with limits.
#include <gtest/gtest.h>

#include <cstdint>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>

#include "fake_gpu/on_fake_gpu.hpp"
#include "gpu/device_kind.hpp"

namespace triorder::test {
namespace {

using app::DeviceKind;

constexpr const char* intel = "Mesa Intel(R) UHD Graphics 630 (CFL GT2)";
constexpr const char* nvidia = "NVIDIA GeForce RTX 3060 Laptop GPU/PCIe/SSE2";
constexpr const char* amd_apu = "AMD Radeon Graphics (radeonsi, renoir, LLVM 15.0.6, DRM 3.49)";
constexpr const char* amd_card = "AMD Radeon RX 6600M (radeonsi, navi23, LLVM 15.0.6, DRM 3.49)";

std::string laptop(const std::string& display, const std::string& other) {
  return on_fake_gpu("FAKE_GPU_NAMES=" + shell_quoted(display + '|' + other));
}

class OnScreen : public testing::Test {
 protected:
  // Runs a shell script in which $triorder is the program. A server that resets signals xvfb-run, which
  // may then give an exit status of its own.
  Outcome run(const std::string& script, const std::string& environment) const {
    return run_shell("env -u WAYLAND_DISPLAY xvfb-run -a -s '-noreset -screen 0 " + screen + "x24' env -C " +
                     shell_quoted(folder.path()) + " XDG_CONFIG_HOME=" + shell_quoted(folder.path()) +
                     " triorder=" + shell_quoted(TRIORDER_PROGRAM) + " " + environment +
                     " timeout 120 sh -c " + shell_quoted(script));
  }

  // It waits for the first timings, so their frames are light.
  Outcome screenshot(const std::string& environment, const std::string& flags = "") const {
    return run(
        "\"$triorder\" sample:torus:500 --ordering file --screenshot a.png --size 64x64 --instances 1 "
        "--vertex-load 0 " +
            flags,
        environment);
  }

  // The width of the screenshot, or its height.
  unsigned side(std::size_t which) const {
    const std::string png = folder.read("a.png");
    return static_cast<std::uint8_t>(png.at(18 + 4 * which)) * 256U +
           static_cast<std::uint8_t>(png.at(19 + 4 * which));
  }

  ScratchFolder folder;
  std::string screen = "1280x720";
};

TEST(DeviceKind, IsReadFromTheRenderersName) {
  for (const char* name : {nvidia, amd_card, "AMD Radeon Graphics (radeonsi, navi33, LLVM 17.0.6)",
                           "Mesa Intel(R) Arc(tm) A370M Graphics (DG2)", "Quadro T1000/PCIe/SSE2"})
    EXPECT_EQ(app::device_kind(name), DeviceKind::discrete) << name;
  for (const char* name : {intel, amd_apu, "AMD Radeon RX Vega 10 Graphics (raven, LLVM 15.0.6)",
                           "Mesa Intel(R) Arc(tm) Graphics (MTL)", "AMD Radeon 780M (radeonsi, gfx1103_r1)"})
    EXPECT_EQ(app::device_kind(name), DeviceKind::integrated) << name;
  EXPECT_EQ(app::device_kind("zink (llvmpipe (LLVM 15.0.6, 256 bits))"), DeviceKind::software);
  EXPECT_EQ(app::device_kind("Apple M2"), DeviceKind::unknown);
}

TEST_F(OnScreen, TheCommandLineAndTheViewerTakeTheDiscreteGpu) {
  for (const auto& [display, discrete] : {std::pair{intel, nvidia}, {amd_apu, amd_card}}) {
    const std::string log = " FAKE_GPU_WINDOW_LOG=window";
    EXPECT_EQ(run("\"$triorder\" probe --json", laptop(display, discrete)).json()["device"]["renderer"],
              discrete);
    EXPECT_EQ(run_triorder({"list", "--json"}, laptop(display, discrete)).json()["devices"][1]["default"],
              true);

    const Outcome usual = screenshot(laptop(display, discrete) + log);
    EXPECT_EQ(usual.err, "");
    EXPECT_EQ(folder.read("window"), discrete);
    const Outcome chosen = screenshot(laptop(display, discrete) + log, "--device 0");
    EXPECT_EQ(chosen.err, "");
    EXPECT_EQ(folder.read("window"), display);
  }
}

TEST_F(OnScreen, BothFollowAChoiceInTheEnvironment) {
  const std::string environment = laptop(amd_card, amd_apu) + " DRI_PRIME=1 FAKE_GPU_WINDOW_LOG=window";
  EXPECT_EQ(run("\"$triorder\" probe --json", environment).json()["device"]["renderer"], amd_apu);
  EXPECT_EQ(screenshot(environment).status, 0);
  EXPECT_EQ(folder.read("window"), amd_apu);
}

TEST_F(OnScreen, TheViewerWaitsForADisplayThatResets) {
  const Outcome outcome =
      screenshot(laptop(intel, nvidia) + " FAKE_GPU_FAULTS=display-resets FAKE_GPU_WINDOW_LOG=window");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_EQ(folder.read("window"), nvidia);
}

TEST_F(OnScreen, TheViewerSaysWhenItCannotHaveTheDevice) {
  const Outcome outcome = screenshot(laptop(intel, nvidia) + " FAKE_GPU_FAULTS=no-offload");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(holds(outcome.err, std::string("measures on ") + intel + ", which is device 0"));
  EXPECT_TRUE(holds(outcome.err, "prime-run"));
  EXPECT_EQ(screenshot("", "--device 99").status, 2);
}

TEST_F(OnScreen, AScreenshotShowsTheModelOrFails) {
  const Outcome without_multisampling = screenshot("LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=softpipe");
  EXPECT_EQ(without_multisampling.status, 0) << without_multisampling.err;
  ASSERT_TRUE(std::filesystem::remove(folder.path("a.png")));

  const Outcome cramped = screenshot(on_fake_gpu("FAKE_GPU_MAX_TEXTURE_SIZE=256"));
  EXPECT_EQ(cramped.status, 1);
  EXPECT_TRUE(holds(cramped.err, "at most 256x256 pixels"));
  EXPECT_FALSE(std::filesystem::exists(folder.path("a.png")));
}

TEST_F(OnScreen, TheFirstWindowFitsASmallScreen) {
  screen = "800x500";
  ASSERT_EQ(screenshot("").status, 0);
  EXPECT_LE(side(0), 800U);
  EXPECT_LE(side(1), 500U);
}

TEST_F(OnScreen, WorkGoesOnWhileWaylandHidesTheWindow) {
  const std::string through_xwayland = " WAYLAND_DISPLAY=" + shell_quoted(folder.path("no-socket"));
  EXPECT_EQ(screenshot(on_fake_gpu("FAKE_GPU_FAULTS=hidden") + through_xwayland).status, 0);
}

TEST_F(OnScreen, HeavySettingsAreNotReplayed) {
  folder.write("triorder/settings.json",
               R"({"version": 1, "vertex_load": 16384, "instances": 4096, "vertex_stride": 48})");
  // The file is written again once the model is among the recent ones.
  const Outcome outcome =
      run("\"$triorder\" sample:grid & until grep -q sample:grid triorder/settings.json; do sleep 0.1; done; "
          "kill $!; wait",
          "");
  EXPECT_TRUE(holds(outcome.err, "back at their defaults"));
  const nlohmann::json settings = nlohmann::json::parse(folder.read("triorder/settings.json"));
  EXPECT_EQ(settings["vertex_load"], 128);
  EXPECT_EQ(settings["instances"], 0);
  EXPECT_EQ(settings["vertex_stride"], 48);
}

}  // namespace
}  // namespace triorder::test
