#include "viewer/live_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "report/plots.hpp"
#include "support/task.hpp"

namespace triorder::app {

void LiveTimes::run(Workbench& bench, bool paused) {
  const std::string& ordering = bench.choices.ordering;
  const BenchSettings& settings = bench.choices.bench;
  const std::string conditions =
      fmt::format("{}{} {}", bench.model_key(), key_of(settings), bench.choices.detail);
  const auto is_outdated = [&](const auto& timed) {
    return bench.candidate_key(timed.first) != timed.second;
  };
  if (std::exchange(conditions_, conditions) != conditions ||
      std::ranges::any_of(candidate_keys_, is_outdated)) {
    trace_ = std::make_shared<Trace>();
    candidate_keys_.clear();
    ++traces_;
  }
  if (paused) return;
  const auto rig = bench.rig(Urgency::shown);
  const SharedCandidate candidate = bench.candidate(ordering, Urgency::shown);
  if (!rig || !candidate) return;
  candidate_keys_[ordering] = bench.candidate_key(ordering);
  const auto record = [trace = trace_, ordering](double frame_ms) {
    const std::lock_guard lock(trace->lock);
    const double now = trace->clock.elapsed_ms() / 1000;
    // A GPU can draw thousands of frames a second, and the plot has room for a few dozen.
    if (!trace->samples.empty() && now - trace->samples.back().at.x < 0.02) return;
    trace->samples.push_back({ordering, {now, frame_ms}});
    while (trace->samples.front().at.x < now - 10) trace->samples.pop_front();
  };
  bench.jobs().want(slot_, {fmt::format("{} {}", traces_, ordering), "Timing live", Urgency::idle},
                    [rig, candidate, settings, record](const Progress& progress) -> std::shared_ptr<bool> {
                      watch_frames(*rig, candidate, settings, Task(progress), record);
                    });
}

Plot LiveTimes::plot(const Device& device) const {
  Plot plot{{"time (s)", 1},
            {device.software ? "frame time (ms), software renderer" : "frame time (ms)", 2, false, true}};
  const std::lock_guard lock(trace_->lock);
  for (const Sample& sample : trace_->samples) {
    if (plot.series.empty() || plot.series.back().name != sample.ordering) {
      plot.series.push_back({sample.ordering, {}, ordering_color(sample.ordering)});
    }
    plot.series.back().points.push_back({sample.at.x - trace_->samples.back().at.x, sample.at.y});
  }
  return plot;
}

}  // namespace triorder::app
