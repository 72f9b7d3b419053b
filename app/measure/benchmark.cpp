#include "measure/benchmark.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "gpu/orbit.hpp"
#include "gpu/stopwatch.hpp"
#include "measure/timer_choice.hpp"
#include "support/random.hpp"

namespace triorder::app {
namespace {

// One way of drawing the model, and its frames so far.
struct Entrant {
  const StageMesh* mesh = nullptr;
  std::vector<StageDraw> draws;
  std::unique_ptr<Culler> culler;
  std::vector<FrameTime> frames;
  std::vector<CullFigures> culls;
};

BenchSettings with_instances(BenchSettings settings, const Device& device, const Candidate& candidate) {
  unsigned& instances = settings.workload.instances;
  if (instances == 0) instances = default_instances(device, candidate.original_triangles);
  return settings;
}

// The scene that all entrants are timed in.
class Course {
 public:
  Course(const Rig& rig, const Candidate& any, const BenchSettings& wanted)
      : settings(with_instances(wanted, rig.device, any)),
        box(bounding_box(any.drawn.positions)),
        stage(settings.workload),
        rig_(rig) {}

  Entrant enter(const Mesh& mesh, const IndexStream& stream) {
    return {&meshes_.emplace_back(mesh, stream, box, settings.workload), whole_parts(mesh, stream)};
  }

  Entrant with_culling(const Entrant& plain, const SharedCandidate& candidate, const Task& task) const {
    return {.mesh = plain.mesh,
            .culler = std::make_unique<Culler>(candidate, box, settings.smallest_segment, task)};
  }

  glm::dvec3 eye(unsigned view) const { return orbit_eye(view, settings.frames); }

  // Runs a query on one frame, which `task` may cancel half-way.
  template <class Query>
  auto ask(Query query, const Entrant& entrant, unsigned view, const Task& task) {
    bool cancelled = false;
    // The exception must not pass through the query, which would stay open.
    const auto go_on = [&] {
      try {
        task.report(0);
      } catch (const Cancelled&) {
        cancelled = true;
      }
      return !cancelled;
    };
    task.report(0);
    const glm::dmat4 camera =
        orbit_camera(eye(view), ratio(settings.workload.width, settings.workload.height));
    const auto answer = query([&] {
      stage.draw_frame(*entrant.mesh, entrant.culler ? entrant.culler->draws() : entrant.draws, camera,
                       rig_.device.software ? go_on : std::function<bool()>());
    });
    if (cancelled) throw Cancelled();
    return answer;
  }

  void time(Entrant& entrant, unsigned view, const Task& task) {
    rig_.undisturbed([&] {
      CullFigures cull = entrant.culler ? entrant.culler->update(eye(view)) : CullFigures();
      // The instances share an eye here, but in a real scene each would move a front of its own.
      cull.cpu_ms *= settings.workload.instances;
      entrant.culls.push_back(cull);
      entrant.frames.push_back(
          ask([&](const auto& draw) { return time_drawing(rig_.timer, draw); }, entrant, view, task));
    });
  }

  const BenchSettings settings;
  const Box box;
  Stage stage;

 private:
  const Rig& rig_;
  std::deque<StageMesh> meshes_;
};

// Each round draws one view with every entrant, in a new order, so that drift and what ran just before
// favour none. Warm-up rounds compile shaders, move buffers to the GPU and raise its clock.
void run_rounds(Course& course, std::vector<Entrant>& entrants, unsigned views, const Task& task) {
  const Stopwatch warming;
  do {
    for (Entrant& entrant : entrants) {
      course.time(entrant, course.settings.frames - 1, task);
      entrant.frames.clear();
      entrant.culls.clear();
    }
  } while (warming.elapsed_ms() < 150);
  Random random(1);
  std::vector<Index> turns = identity(entrants.size());
  for (unsigned round = 0; round < views; ++round) {
    random.shuffle(turns);
    for (std::size_t turn = 0; turn < turns.size(); ++turn) {
      const auto view = static_cast<unsigned>(std::size_t{round} * course.settings.frames / views);
      course.time(entrants[turns[turn]], view,
                  task.slice(ratio(round * turns.size() + turn, views * turns.size()), 1));
    }
  }
}

std::vector<double> frame_times(const Entrant& entrant, bool by_wall_clock) {
  std::vector<double> times;
  for (std::size_t i = 0; i < entrant.frames.size(); ++i) {
    const FrameTime& frame = entrant.frames[i];
    times.push_back((by_wall_clock ? frame.wall_ms : frame.timer_ms) + entrant.culls[i].cpu_ms);
  }
  return times;
}

// The timer passed its check on another draw. Frames long enough to tell must bear it out as well.
bool timer_holds(const std::vector<Entrant>& entrants) {
  return std::all_of(entrants.begin(), entrants.end(), [](const Entrant& entrant) {
    const auto median = [&](double FrameTime::* clock) {
      std::vector<double> times;
      times.reserve(entrant.frames.size());
      for (const FrameTime& frame : entrant.frames) times.push_back(frame.*clock);
      return median_interval(times).median;
    };
    return median(&FrameTime::timer_ms) > 0 &&
           (median(&FrameTime::wall_ms) < 10 || timer_agrees(entrant.frames, 0.25));
  });
}

CullFigures mean_figures(const Course& course, const Entrant& entrant, const Task& task) {
  CullFigures mean;
  const double weight = ratio(1, entrant.culls.size());
  for (unsigned view = 0; view < entrant.culls.size(); ++view) {
    task.report(1);
    const CullFigures& frame = entrant.culls[view];
    mean.culled_fraction += weight * frame.culled_fraction;
    mean.back_facing_fraction += weight * entrant.culler->back_facing_fraction(course.eye(view));
    mean.ranges += weight * frame.ranges;
    mean.nodes_visited += weight * frame.nodes_visited;
    mean.cpu_ms += weight * frame.cpu_ms;
  }
  return mean;
}

// Two frames that draw no pixel: the model shrunk to a point, and the same draws over a single vertex.
// What the first takes longer is the cost of shading vertices, whoever wrote the shader.
Interval measure_vertex_share(Course& course, const Candidate& candidate, bool by_wall_clock,
                              const Task& task) {
  Mesh point = candidate.drawn;
  std::fill(point.positions.begin(), point.positions.end(), to_vec3(course.box.center()));
  IndexStream one_vertex = candidate.stream;
  for (Index& index : one_vertex.indices) index = index == restart_index ? index : 0;
  std::vector<Entrant> entrants;
  entrants.push_back(course.enter(candidate.drawn, candidate.stream));
  entrants.push_back(course.enter(point, candidate.stream));
  entrants.push_back(course.enter(point, one_vertex));
  run_rounds(course, entrants, std::min(course.settings.frames, 18U), task);
  const double whole = median_interval(frame_times(entrants[0], by_wall_clock)).median;
  std::vector<double> shares = frame_times(entrants[1], by_wall_clock);
  const std::vector<double> unshaded = frame_times(entrants[2], by_wall_clock);
  for (std::size_t i = 0; i < shares.size(); ++i)
    shares[i] = std::clamp(ratio(shares[i] - unshaded[i], whole), 0.0, 1.0);
  return median_interval(shares);
}

void add_notices(Benchmark& benchmark) {
  if (!benchmark.vertex_bound()) {
    benchmark.notices.push_back(
        fmt::format("This run is not vertex-bound: shading vertices takes about {:.0f}% of the fastest "
                    "frame, so the order "
                    "matters little. Raise the vertex load or the instances, or lower the size.",
                    100 * benchmark.vertex_share.median));
  }
  if (benchmark.settings.frames < fewest_conclusive_samples) {
    benchmark.notices.push_back(fmt::format(
        "With fewer than {} frames the interval is only their range, and no two orderings can be told apart.",
        fewest_conclusive_samples));
  }
  const auto is_short = [](const Measurement& measurement) { return measurement.short_indices; };
  if (benchmark.settings.workload.short_indices &&
      !std::all_of(benchmark.measurements.begin(), benchmark.measurements.end(), is_short)) {
    benchmark.notices.emplace_back("Orderings with over 65,535 vertices were drawn with 32-bit indices.");
  }
}

}  // namespace

unsigned default_instances(const Device& device, std::size_t triangles) {
  return device.software ? 1 : to_index(std::clamp<std::size_t>(4'000'000 / triangles, 1, 256));
}

Benchmark run_benchmark(const Rig& rig, const std::vector<SharedCandidate>& candidates,
                        const BenchSettings& settings, const Task& task) {
  Course course(rig, *candidates.front(), settings);
  Benchmark benchmark{rig.device, rig.timer, course.settings};
  benchmark.notices = course.stage.notices();
  if (!course.stage.takes_vertex_load()) benchmark.settings.workload.vertex_load = 0;

  // First the candidates as they are, then, if asked, each again with its segment tree.
  std::vector<Entrant> entrants;
  for (const SharedCandidate& candidate : candidates) {
    task.report(0);
    entrants.push_back(course.enter(candidate->drawn, candidate->stream));
  }
  for (std::size_t i = 0; settings.cull && i < candidates.size(); ++i) {
    entrants.push_back(course.with_culling(entrants[i], candidates[i], task.slice(0, 0)));
  }
  run_rounds(course, entrants, settings.frames, task.slice(0, 0.9));
  const bool by_wall_clock = !timer_holds(entrants);
  if (by_wall_clock) {
    benchmark.timer = TimerMethod::cpu_clock;
    benchmark.notices.push_back(
        fmt::format("On these frames the timer ({}) disagreed with the {}, which is reported.",
                    to_string(rig.timer), to_string(benchmark.timer)));
  }

  const Task counting = task.slice(0.9, 0.9);
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    counting.report(0);
    const Entrant& plain = entrants[i];
    const Entrant& reported = settings.cull ? entrants[candidates.size() + i] : plain;
    Measurement measurement{candidates[i], frame_times(reported, by_wall_clock)};
    measurement.frame_ms = median_interval(measurement.samples_ms);
    measurement.wall_ms = median_interval(frame_times(reported, true)).median;
    measurement.short_indices = plain.mesh->has_short_indices();
    if (rig.device.counts_invocations) {
      measurement.invocations_per_triangle =
          ratio(course.ask(count_invocations, plain, 0, counting),
                candidates[i]->drawn.triangle_count() * course.settings.workload.instances);
    }
    if (settings.cull) {
      const std::vector<double> without = frame_times(plain, by_wall_clock);
      measurement.culling = {mean_figures(course, reported, counting), without, median_interval(without),
                             compare_paired(measurement.samples_ms, without)};
    }
    benchmark.measurements.push_back(std::move(measurement));
  }

  if (!settings.diagnose) return benchmark;

  bool drew_pixels = false;
  for (unsigned view = 0; view < settings.frames && !drew_pixels; view += (settings.frames + 3) / 4) {
    drew_pixels = course.ask(count_samples, entrants.front(), view, counting) > 0;
  }
  if (!drew_pixels)
    benchmark.notices.emplace_back(settings.workload.shader_name.empty()
                                       ? "The frames drew no pixel: the model faces away or has no area."
                                       : "The frames drew no pixel. Does the shader put the model in view?");
  const auto fastest =
      std::max_element(benchmark.measurements.begin(), benchmark.measurements.end(),
                       [](const Measurement& a, const Measurement& b) { return a.fps() < b.fps(); });
  benchmark.vertex_share =
      measure_vertex_share(course, *fastest->candidate, by_wall_clock, task.slice(0.9, 1));
  add_notices(benchmark);
  return benchmark;
}

void watch_frames(const Rig& rig, const SharedCandidate& candidate, const BenchSettings& settings,
                  const Task& task, const std::function<void(double)>& report) {
  Course course(rig, *candidate, settings);
  Entrant entrant = course.enter(candidate->drawn, candidate->stream);
  if (settings.cull) entrant = course.with_culling(entrant, candidate, task);
  course.time(entrant, 0, task);  // The warm-up.
  for (unsigned view = 0;; view = (view + 1) % settings.frames) {
    entrant.frames.clear();
    entrant.culls.clear();
    course.time(entrant, view, task);
    report(frame_times(entrant, false).front());
  }
}

}  // namespace triorder::app
