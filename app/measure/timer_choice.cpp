#include "measure/timer_choice.hpp"

#include <algorithm>
#include <vector>

#include "gpu/orbit.hpp"
#include "gpu/stage.hpp"
#include "measure/statistics.hpp"
#include "mesh/geometry.hpp"
#include "support/basics.hpp"
#include "triorder/mesh.hpp"
#include "triorder/order.hpp"

namespace triorder::app {

bool timer_agrees(std::span<const FrameTime> frames, double tolerance, double fence_ms) {
  const auto median_ratio = [&](double added_ms) {
    std::vector<double> ratios;
    for (const FrameTime& frame : frames) ratios.push_back(ratio(frame.timer_ms + added_ms, frame.wall_ms));
    return median_interval(ratios).median;
  };
  return median_ratio(0) <= 1 + tolerance && median_ratio(std::max(fence_ms, 0.0)) >= 1 - tolerance;
}

TimerMethod choose_timer(const TimedDraw& draw) {
  constexpr double long_enough_ms = 20;
  constexpr unsigned most_repeats = 1 << 16;
  unsigned repeats = 1;
  // Twice in a row, because a first draw compiles shaders and any draw can be held up by chance.
  const auto is_long = [&] { return draw(TimerMethod::cpu_clock, repeats).wall_ms >= long_enough_ms; };
  is_long();
  for (int long_draws = 0; long_draws < 2 && repeats < most_repeats;) {
    long_draws = is_long() ? long_draws + 1 : 0;
    if (long_draws == 0) repeats *= 2;
  }
  for (const TimerMethod method : {TimerMethod::elapsed_query, TimerMethod::fenced_timestamps}) {
    std::vector<FrameTime> frames(5);
    try {
      for (FrameTime& frame : frames) frame = draw(method, repeats);
    } catch (const Error&) {
      continue;  // The same draw has just worked under the CPU's clock, so the timer is at fault.
    }
    if (timer_agrees(frames, 0.15)) return method;
  }
  return TimerMethod::cpu_clock;
}

TimerMethod choose_timer(const Task& task) {
  // Few pixels: a timer that sees only rasterisation, as llvmpipe's elapsed query does, must not pass.
  const Workload workload{.width = 64, .height = 64, .vertex_load = 512};
  const Mesh mesh = make_sample("sphere:11520");
  const IndexStream stream{.indices = mesh.indices, .part_starts = {0, to_index(mesh.indices.size())}};
  Stage stage(workload);
  const StageMesh staged(mesh, stream, bounding_box(mesh.positions), workload);
  const StageDraw whole = whole_parts(mesh, stream).front();
  return choose_timer([&](TimerMethod method, unsigned repeats) {
    task.report(0);
    const std::vector<StageDraw> draws(repeats, whole);
    return time_drawing(method, [&] { stage.draw_frame(staged, draws, orbit_camera(orbit_eye(0, 1), 1)); });
  });
}

}  // namespace triorder::app
