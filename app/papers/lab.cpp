#include "papers/lab.hpp"

#include <fmt/format.h>

#include <memory>

#include "support/basics.hpp"
#include "support/task.hpp"

namespace triorder::app {

std::string Method::label() const {
  std::string text = ordering;
  for (const auto& [name, value] : settings) text += fmt::format(" --{} {}", name, value);
  return text;
}

const Specimen* Lab::find(const Signature& signature) const {
  for (const FoundModel& model : models) {
    if (model.signature == signature) return &model.specimen;
  }
  return nullptr;
}

SharedCandidate Lab::build(const Specimen& specimen, const Method& method) const {
  BuildSettings settings{options};
  settings.order.settings = method.settings;
  settings.order.progress = feedback.progress(specimen.name + ": ordering with " + method.ordering);
  return std::make_shared<Candidate>(build_candidate(specimen.mesh, method.ordering, settings));
}

Lab::Rates Lab::time(const Specimen& specimen, const std::vector<SharedCandidate>& candidates, bool cull,
                     Exhibit& exhibit) const {
  Rates rates;
  rates.plain.resize(candidates.size());
  rates.culled.resize(candidates.size());
  if (!rig) return rates;

  BenchSettings settings = bench;
  settings.cull = cull;
  const Progress progress = feedback.progress(specimen.name + ": timing");
  const Benchmark benchmark = run_benchmark(*rig, candidates, settings, Task(progress));
  const auto rate = [&](const Interval& frame_ms) {
    return ratio(1000 * benchmark.settings.workload.instances, frame_ms.median);
  };
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Measurement& measurement = benchmark.measurements[i];
    rates.plain[i] = rate(cull ? measurement.culling->frame_ms_without : measurement.frame_ms);
    if (cull) rates.culled[i] = rate(measurement.frame_ms);
  }
  exhibit.timed_on_gpu = true;
  if (!benchmark.vertex_bound()) {
    exhibit.notes.push_back(specimen.name + ": the fastest frames were not vertex-bound.");
  }
  if (benchmark.timer != rig->timer) {
    exhibit.notes.push_back(fmt::format("{}: timed by the {}.", specimen.name, to_string(benchmark.timer)));
  }
  if (const unsigned copies = benchmark.settings.workload.instances; copies > 1) {
    exhibit.notes.push_back(
        fmt::format("{}: a frame held {} copies, and each counts as a frame.", specimen.name, copies));
  }
  for (const std::string& message : benchmark.notices) feedback.notice(specimen.name + ": " + message);
  return rates;
}

std::string Lab::device_for(const std::string& hardware) const {
  if (!rig) return "";
  const Workload& workload = bench.workload;
  return fmt::format("{}, for the paper's {} (the median of {} at {}x{}, with {} a vertex)",
                     rig->device.label(), hardware, counted(bench.frames, "frame"), workload.width,
                     workload.height, counted(workload.vertex_load, "sine"));
}

double fifo_acmr(const Candidate& candidate, Index size) {
  return ratio(candidate.simulate({.size = size}).misses, candidate.original_triangles);
}

ExhibitRow our_row(const Specimen& specimen, std::string method, std::vector<std::optional<double>> ours,
                   std::vector<std::string> published) {
  return {specimen.name,        specimen.path,        std::move(method),
          specimen.substitutes, std::move(published), std::move(ours)};
}

ExhibitRow published_row(std::string_view mesh, std::vector<std::string> published) {
  return {.mesh = std::string(mesh), .published = std::move(published)};
}

}  // namespace triorder::app
