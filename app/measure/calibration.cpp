#include "measure/calibration.hpp"

#include <algorithm>
#include <cmath>

#include "support/basics.hpp"

namespace triorder::app {
namespace {

constexpr unsigned ramp_factor = 4;

}  // namespace

unsigned calibrate_instances(const std::function<FrameTime(unsigned)>& time_frame) {
  constexpr double clock_rise_ms = 100;  // An idle GPU is several times slower until it has been kept busy.
  constexpr double too_long_ms = 10 * calibrated_frame_ms;
  constexpr int most_steps = 40;
  unsigned instances = 1;
  double busy_ms = 0;
  for (int step = 0; step < most_steps; ++step) {
    // The shortest of a few, since any one can be held up.
    FrameTime frame = time_frame(instances);
    busy_ms += frame.wall_ms;
    for (int again = frame.wall_ms > too_long_ms ? 1 : 2; again > 0; --again) {
      const FrameTime other = time_frame(instances);
      busy_ms += other.wall_ms;
      if (other.wall_ms < frame.wall_ms) frame = other;
    }
    // The timer leaves out the fence, but one that reads far too little must not lead to endless frames.
    const double ms = std::max({frame.timer_ms, frame.wall_ms / 5, 1e-6});
    const double factor = std::min<double>(calibrated_frame_ms / ms, ramp_factor);
    const auto next =
        static_cast<unsigned>(std::clamp<double>(std::round(instances * factor), 1, Workload::max_instances));
    const bool settled = next == instances || std::abs(factor - 1) < 0.15;
    if (settled && busy_ms >= clock_rise_ms) break;
    instances = next;
  }
  return instances;
}

std::uint64_t safe_submission(const std::function<Submitted(std::uint64_t)>& submit) {
  // Later indices may shade six times as many vertices as the first did, which still leaves a wide margin.
  constexpr double wanted_ms = 40;
  constexpr double measurable_ms = 15;
  for (std::uint64_t most = Submissions::fewest_indices;; most *= ramp_factor) {
    Submitted submitted = submit(most);
    // A first draw compiles shaders, and any draw can be held up.
    if (submitted.ms >= measurable_ms) submitted.ms = std::min(submitted.ms, submit(most).ms);
    if (submitted.ms >= measurable_ms) {
      const double indices = static_cast<double>(submitted.indices) * wanted_ms / submitted.ms;
      return std::max(static_cast<std::uint64_t>(indices), Submissions::fewest_indices);
    }
    if (submitted.whole_frame) return Submissions::unlimited;
  }
}

bool is_heavy(const Workload& workload) {
  constexpr double most_times_the_default = 64;
  const Workload usual;
  const double load = std::max(ratio(workload.vertex_load, usual.vertex_load), 1.0);
  const double pixels = ratio(workload.width, usual.width) * ratio(workload.height, usual.height);
  return std::max(load * std::max(workload.instances, 1U), pixels) > most_times_the_default;
}

}  // namespace triorder::app
