// After Kerbl, Kenzel, Ivanchenko, Schmalstieg and Steinberger, Revisiting the Vertex Cache (2018).
//
// Each parameter is first read off a pattern whose count jumps at its value. Random draws then choose among
// the policies. A device that the model describes is matched by then, unless it is too small for the
// patterns. For any other the readings are only a start, from which the parameters move downhill.
#include "probe/fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "cache/model.hpp"
#include "support/random.hpp"

namespace triorder {
namespace {

using Policy = CacheModel::Policy;
using Indices = std::vector<Index>;

// A limit this large is taken for none, and a larger cache for one of this size.
constexpr Index largest_reading = 1 << 16;
// Beyond this, only powers of two are tried for the slots of a direct-mapped cache.
constexpr Index most_slots_scanned = 1024;

// The greatest number from `low` to `high` for which `holds`, given that it does for `low` and never does
// again once it has failed. Doubling first keeps the patterns as short as the answer allows.
Index last_that_holds(Index low, Index high, const std::function<bool(Index)>& holds) {
  while (low < high) {
    const Index trial = std::min({2 * low, high, low + (high - low + 1) / 2});
    if (holds(trial)) {
      low = trial;
    } else {
      high = trial - 1;
    }
  }
  return low;
}

Indices cycle_of_three(Index length) {
  Indices indices(length);
  for (Index i = 0; i < length; ++i) indices[i] = i % 3;
  return indices;
}

// The vertices 0 to count - 1 in as few triangles as can hold them. The last ends on the last three.
Indices packed(Index count) {
  Indices indices = identity(count - count % 3);
  if (count % 3 != 0) indices.insert(indices.end(), {count - 3, count - 2, count - 1});
  return indices;
}

class Readings {
 public:
  Readings(const CountInvocations& count, const Task& task) : count_(count), task_(task) {}

  // One triangle over and over costs nothing more until a batch ends.
  Index triangle_limit(Primitive primitive) const {
    const auto cost = [&](Index n) {
      return count(cycle_of_three(primitive == Primitive::list ? 3 * n : n + 2), primitive);
    };
    const std::uint64_t once = cost(1);
    return last_that_holds(1, largest_reading, [&](Index n) { return cost(n) <= once; }) % largest_reading;
  }

  Index vertex_limit(Index triangles) const {
    if (triangles == 0) {
      // Each triangle of a band adds one vertex, but the first of a batch three.
      const auto one_batch = [&](Index vertices) {
        Indices band;
        for (Index v = 2; v < vertices; ++v) band.insert(band.end(), {v - 2, v - 1, v});
        return count(band) <= vertices;
      };
      return last_that_holds(3, largest_reading, one_batch) % largest_reading;
    }
    // A band would reach the triangle limit first. So the vertices come packed, and the last triangle is
    // repeated to one past that limit. It is shaded again unless the vertices ended a batch early.
    const auto one_batch = [&](Index vertices) {
      Indices indices = packed(vertices);
      while (indices.size() <= 3 * std::size_t{triangles}) {
        indices.insert(indices.end(), {vertices - 3, vertices - 2, vertices - 1});
      }
      return count(indices) >= vertices + 3;
    };
    return last_that_holds(3, 3 * triangles, one_batch) % (3 * triangles);
  }

  // How many vertices may be shaded before the first is forgotten.
  Index capacity(Index triangles, Index vertices) const {
    Index most = triangles == 0 ? largest_reading : 3 * triangles - 1;
    if (vertices != 0) most = std::min(most, vertices);
    return last_that_holds(3, most, [&](Index shaded) {
      Indices indices = identity(shaded);
      for (Index back = 2 - shaded % 3; back > 0; --back) indices.push_back(shaded - 1 - back);
      indices.push_back(0);
      return count(indices) <= shaded;
    });
  }

  // The first vertex that takes the place of vertex 0, or 0. It may lie beyond what one batch can hold.
  Index slots() const {
    for (Index v = 3; v <= largest_reading; v += v < most_slots_scanned ? 1 : v) {
      if (count({0, 1, 2, v, 2, 0}) > 4) return v;
    }
    return 0;
  }

  // On lists, a limit in indices and one in triangles look alike. Strips tell them apart.
  void add_strip_behaviour(CacheModel& model) const {
    const Index in_list = model.batch_triangles;
    if (model.size < 3) return;
    Index in_strip = in_list == 0 ? 0 : triangle_limit(Primitive::strip);
    if (in_strip == 0) in_strip = 3 * in_list;
    if (in_strip > in_list) {
      model.batch_indices = std::clamp(in_strip + 2, 3 * in_list, 3 * in_list + 2);
      model.batch_triangles = in_strip + 2 < model.batch_indices ? in_strip : 0;
    }
    if (in_strip == 1) return;
    model.restart_empties = count({0, 1, 2, restart_index, 0, 1, 2}, Primitive::strip) > 3;
  }

 private:
  std::uint64_t count(const Indices& indices, Primitive primitive = Primitive::list) const {
    task_.report(0.0);
    return count_(indices, primitive);
  }

  const CountInvocations& count_;
  Task task_;
};

struct Sample {
  Indices indices;
  Index vertex_count = 0;
  std::uint64_t counted = 0;
};

// Each corner is a new vertex or one of the `window` newest. Scattering the numbers changes nothing but for
// a direct-mapped cache.
Sample random_draw(Index window, bool scattered, Random& random) {
  constexpr std::size_t length = 6000;
  constexpr Index spread = 4;
  Sample sample{.indices = identity(3), .vertex_count = 3};
  Indices& indices = sample.indices;
  while (indices.size() < length) {
    const Index v = random.below(4) == 0
                        ? sample.vertex_count++
                        : sample.vertex_count - 1 - random.below(std::min(window, sample.vertex_count));
    const auto triangle = indices.end() - std::ssize(indices) % 3;
    if (std::find(triangle, indices.end(), v) == indices.end()) indices.push_back(v);
  }
  if (scattered) {
    sample.vertex_count *= spread;
    Indices numbers = identity(sample.vertex_count);
    random.shuffle(numbers);
    for (Index& v : indices) v = numbers[v];
  }
  return sample;
}

// Keeps the best of the models that it is shown. Of equals, the first.
class Contest {
 public:
  Contest(const CountInvocations& count, const Task& task) : task_(task) {
    Random random(1);
    for (const Index window : {4U, 8U, 16U, 32U, 64U, 160U, 400U, 1600U}) {
      for (const bool scattered : {false, true}) {
        task_.report(0.0);
        Sample& sample = samples_.emplace_back(random_draw(window, scattered, random));
        sample.counted = count(sample.indices, Primitive::list);
      }
    }
  }

  const CacheModel& best() const { return best_; }
  bool exact() const { return least_error_ == 0; }

  bool enter(const CacheModel& model) {
    task_.report(0.5);
    double error = 0;
    for (const Sample& sample : samples_) {
      error +=
          relative_error(simulate_cache(sample.indices, sample.vertex_count, model).misses, sample.counted);
      if (error >= least_error_) return false;
    }
    best_ = model;
    least_error_ = error;
    return true;
  }

 private:
  Task task_;
  std::vector<Sample> samples_;
  CacheModel best_;
  double least_error_ = std::numeric_limits<double>::infinity();
};

// Tries the models that differ from the best in one parameter, and returns whether one was better.
bool step_downhill(Contest& contest) {
  bool improved = false;
  const auto vary = [&](std::uint32_t CacheModel::* parameter, Index least, bool optional) {
    const Index now = contest.best().*parameter;
    Indices values{now / 2, 2 * now, now - now / 8, now + now / 8, now - 1, now + 1};
    if (now == 0) values = {16, 32, 64, 128, 256, 512, 1024};
    if (optional) values.push_back(0);
    for (const Index value : values) {
      if ((value < least || value > largest_reading) && !(optional && value == 0)) continue;
      CacheModel model = contest.best();
      model.*parameter = value;
      improved |= contest.enter(model);
    }
  };
  vary(&CacheModel::size, 1, false);
  vary(&CacheModel::batch_triangles, 1, true);
  vary(&CacheModel::batch_vertices, 3, true);
  for (const Policy policy : {Policy::fifo, Policy::lru, Policy::direct}) {
    CacheModel model = contest.best();
    model.policy = policy;
    improved |= contest.enter(model);
  }
  return improved;
}

}  // namespace

double relative_error(std::uint64_t simulated, std::uint64_t counted) {
  return ratio(std::max(simulated, counted) - std::min(simulated, counted),
               std::max<std::uint64_t>(counted, 1));
}

CacheModel fit_cache_model(const CountInvocations& count, const Task& task) {
  const Readings readings(count, task);
  CacheModel read{.batch_triangles = readings.triangle_limit(Primitive::list)};
  read.batch_vertices = readings.vertex_limit(read.batch_triangles);
  read.size = readings.capacity(read.batch_triangles, read.batch_vertices);
  const Index slots = readings.slots();

  Contest contest(count, task.slice(0.5, 1));
  CacheModel direct = read;
  direct.policy = Policy::direct;
  direct.size = slots;
  // Random draws may never meet in a slot of a large cache, but only a direct-mapped one has slots to find.
  if (slots > 3) contest.enter(direct);
  contest.enter(read);
  read.policy = Policy::lru;
  contest.enter(read);
  if (slots == 3) contest.enter(direct);
  // The readings mean nothing where a cache cannot hold one triangle, or where counts are rounded or noisy.
  for (const Index size : {1U, 2U, 16U, 128U}) contest.enter(fifo_model(size));
  for (int step = 0; step < 30 && !contest.exact() && step_downhill(contest);) ++step;

  CacheModel model = contest.best();
  Readings(count, task.slice(1, 1)).add_strip_behaviour(model);
  return model;
}

}  // namespace triorder
