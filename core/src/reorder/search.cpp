// Cuts a part into patches, searches them side by side, and compares the result with the part's own order.
#include "reorder/search.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "cache/model.hpp"
#include "reorder/greedy.hpp"
#include "reorder/race.hpp"
#include "support/indices.hpp"
#include "support/parallel.hpp"
#include "support/rows.hpp"

namespace triorder::reorder {
namespace {

// A cut costs a second miss at each of its vertices, so patches are large. Their number does not depend on
// the threads, since the result must not. It is even, so that two threads finish together.
constexpr std::size_t max_patch = 40000;
constexpr std::size_t min_patch = 10000;

// The size of the search at each Effort.
constexpr std::array<Index, 3> universal_states{5, 16, 96};
constexpr std::array<Index, 3> tuned_states{8, 48, 256};

// Some of the triangles, as a mesh of their own.
struct Patch {
  std::vector<Index> indices;
  std::vector<Index> triangles;  // Each one's place in the whole.
  std::vector<Index> vertices;   // Likewise.
  std::vector<Index> numbers;    // As for race_order.
};

// Grows patches breadth first, each from the oldest vertex at which an earlier one stopped. That makes them
// round, and numbers their vertices in a sweep, whatever the order of the input.
class PatchCutter {
 public:
  PatchCutter(std::span<const Index> indices, std::span<const Index> numbers, const Task& task)
      : indices_(indices),
        numbers_(numbers),
        corners_(vertex_triangles(indices, numbers.size())),
        taken_(indices.size() / 3),
        places_(numbers.size(), no_index),
        task_(task) {}

  // Triangles between hubs belong to no patch.
  std::vector<Index> hub_triangles() const {
    std::vector<Index> triangles;
    for (Index t = 0; t < taken_.size(); ++t) {
      if (!taken_[t]) triangles.push_back(t);
    }
    return triangles;
  }

  // Has no triangles when none are left.
  Patch next(std::size_t size) {
    Patch patch;
    std::size_t grown = 0;
    while (patch.triangles.size() < size) {
      const Index v = grown < patch.vertices.size() ? patch.vertices[grown++] : next_seed();
      if (v == no_index) break;
      if (corners_[v].size() > max_fan) continue;
      for (const Index t : corners_[v]) {
        if (!taken_[t]) take(t, patch);
      }
    }
    seeds_.insert(seeds_.end(), patch.vertices.begin() + static_cast<std::ptrdiff_t>(grown),
                  patch.vertices.end());
    return patch;
  }

 private:
  Index next_seed() {
    if (used_seeds_ < seeds_.size()) return seeds_[used_seeds_++];
    return next_vertex_ < places_.size() ? next_vertex_++ : no_index;
  }

  void take(Index t, Patch& patch) {
    task_.tick(taken_count_++, taken_.size());
    taken_[t] = true;
    patch.triangles.push_back(t);
    for (const Index v : indices_.subspan(3 * std::size_t{t}, 3)) {
      Index& place = places_[v];
      if (place >= patch.vertices.size() || patch.vertices[place] != v) {
        // If an earlier patch numbers it, any number is as good a guess as another.
        patch.numbers.push_back(numbers_[v] == no_index && place != no_index ? v : numbers_[v]);
        place = to_index(patch.vertices.size());
        patch.vertices.push_back(v);
      }
      patch.indices.push_back(place);
    }
  }

  std::span<const Index> indices_;
  std::span<const Index> numbers_;
  Rows corners_;
  std::vector<bool> taken_;
  std::vector<Index> places_;  // In the last patch that has the vertex.
  std::vector<Index> seeds_;
  std::size_t used_seeds_ = 0;
  Index next_vertex_ = 0;
  std::size_t taken_count_ = 0;
  Task task_;
};

// The triangles before the last batch. The vertex limit is checked as the simulation does, to within
// collisions in a direct-mapped cache.
std::size_t whole_batches(const Drawing& drawing, std::size_t vertex_count, const CacheModel& model) {
  const std::vector<std::uint8_t> misses =
      simulate_cache(drawing.indices, vertex_count, model).triangle_misses;
  std::size_t start = 0;
  Index shaded = 0;
  for (std::size_t t = 0; t < misses.size(); ++t) {
    const bool full = model.batch_triangles != 0 && t - start == model.batch_triangles;
    if (full || (model.batch_vertices != 0 && shaded + misses[t] > model.batch_vertices)) {
      start = t;
      shaded = 0;
    }
    shaded += misses[t];
  }
  return start;
}

void append(Drawing& to, const Drawing& from, std::size_t begin, std::size_t end) {
  to.indices.insert(to.indices.end(), from.indices.data() + 3 * begin, from.indices.data() + 3 * end);
  to.triangles.insert(to.triangles.end(), from.triangles.data() + begin, from.triangles.data() + end);
}

// Each vertex's number for a direct-mapped target, as race_order takes them.
std::vector<Index> gpu_numbers(std::size_t vertex_count, const Request& request) {
  if (request.vertices_renumbered) return std::vector<Index>(vertex_count, no_index);
  if (request.vertex_numbers.empty()) return identity(vertex_count);
  return {request.vertex_numbers.begin(), request.vertex_numbers.end()};
}

// The misses of a direct-mapped cache, in time and memory that depend on neither its size nor the rest of
// the mesh: the slots in use are packed together, and the vertices renumbered to match.
std::size_t direct_misses(std::span<const Index> indices, std::span<const Index> numbers, CacheModel model) {
  std::vector<Index> slots(numbers.begin(), numbers.end());
  if (numbers[0] == no_index) slots = invert(vertices_by_first_use(indices, numbers.size()), numbers.size());
  for (Index& slot : slots) slot %= model.size;
  if (model.size > slots.size()) {
    std::vector<Index> used = slots;
    std::sort(used.begin(), used.end());
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (Index& slot : slots)
      slot = to_index(std::lower_bound(used.begin(), used.end(), slot) - used.begin());
    model.size = to_index(used.size());
  }
  std::vector<Index> sharing(model.size);
  for (Index& slot : slots) slot += model.size * sharing[slot]++;
  std::vector<Index> renumbered(indices.size());
  for (std::size_t i = 0; i < indices.size(); ++i) renumbered[i] = slots[indices[i]];
  return simulate_cache(renumbered, *std::max_element(slots.begin(), slots.end()) + 1, model).misses;
}

std::size_t total_misses(std::span<const Index> indices, std::span<const Index> numbers,
                         std::span<const CacheModel> models, const Task& task) {
  std::size_t total = 0;
  for (const CacheModel& model : models) {
    task.report(0);
    total += model.policy == CacheModel::Policy::direct
                 ? direct_misses(indices, numbers, model)
                 : simulate_cache(indices, numbers.size(), model).misses;
  }
  return total;
}

}  // namespace

std::array<CacheModel, 10> universal_models() {
  return {fifo_model(8),           fifo_model(10),  fifo_model(12),
          fifo_model(16),          fifo_model(24),  fifo_model(32),
          fifo_model(64),          fifo_model(128), parse_cache_model("nvidia"),
          parse_cache_model("amd")};
}

Drawing search_order(std::span<const Index> indices, std::span<const Index> numbers, const Plan& plan,
                     unsigned threads, const Task& task) {
  const std::size_t count = indices.size() / 3;
  const std::size_t wanted = count < 2 * min_patch ? 1 : 2 * ((count - 1) / (2 * max_patch) + 1);
  PatchCutter cutter(indices, numbers, task.slice(0, 0.03));
  std::vector<Patch> patches(wanted);
  for (Patch& patch : patches) patch = cutter.next(count / wanted + 1);

  std::vector<Drawing> drawings(patches.size());
  std::vector<std::size_t> ends(patches.size());
  std::atomic<std::size_t> searched = 0;
  const Task searching = task.slice(0.03, 1);
  parallel_for(patches.size(), threads, [&](std::size_t i) {
    const Patch patch = std::move(patches[i]);
    // Patches run side by side, so each adds its share to one count.
    std::size_t reported = 0;
    const Progress progress = [&](float fraction) {
      const auto done = static_cast<std::size_t>(fraction * static_cast<float>(patch.triangles.size()));
      searching.report(searched += done - std::exchange(reported, done), count);
      return true;
    };
    Drawing& drawing = drawings[i];
    drawing = race_order(patch.indices, patch.numbers, plan, Task(progress));
    // Each patch was planned from the start of a batch, so its last, unfilled one waits until the end.
    ends[i] = plan.batched() && i + 1 < wanted ? whole_batches(drawing, patch.vertices.size(), plan.model)
                                               : drawing.triangles.size();
    for (Index& v : drawing.indices) v = patch.vertices[v];
    for (Index& t : drawing.triangles) t = patch.triangles[t];
  });

  Drawing whole;
  whole.indices.reserve(3 * count);
  whole.triangles.reserve(count);
  for (std::size_t i = 0; i < wanted; ++i) append(whole, drawings[i], 0, ends[i]);
  for (std::size_t i = 0; i < wanted; ++i) append(whole, drawings[i], ends[i], drawings[i].triangles.size());
  if (whole.triangles.size() == count) return whole;

  const std::vector<Index> rest = cutter.hub_triangles();
  std::vector<Index> rest_indices;
  for (const Index t : rest) rest_indices.insert(rest_indices.end(), &indices[3 * t], &indices[3 * t] + 3);
  Drawing last = greedy_order(rest_indices, numbers.size(), fitted_greedy_tables(), task.slice(1, 1));
  for (Index& t : last.triangles) t = rest[t];
  append(whole, last, 0, rest.size());
  return whole;
}

Result order_triangles(std::span<const Index> indices, std::size_t vertex_count, const Request& request) {
  if (indices.empty()) return {};
  if (request.method == Method::fan)
    return {greedy_order(indices, vertex_count, fitted_greedy_tables(), request.task)};
  const auto target = request.targets.empty() ? std::nullopt : std::optional(request.targets[0]);
  const std::vector<Index> numbers = gpu_numbers(vertex_count, request);
  const auto search = [&](const std::optional<CacheModel>& aim, const Task& task) {
    const Index states = (aim ? tuned_states : universal_states)[static_cast<std::size_t>(request.effort)];
    Plan plan = make_plan(aim, fitted_weights()[profile_for(aim)], states);
    plan.seed = request.seed;
    return search_order(indices, numbers, plan, request.threads, task);
  };
  std::vector<Drawing> drawings;
  drawings.push_back(search(target, request.task.slice(0, 0.94)));
  // It can win where there is no surface to follow, as round hubs.
  drawings.push_back(
      greedy_order(indices, numbers.size(), fitted_greedy_tables(), request.task.slice(0.94, 0.97)));
  // A small part has no room for the long bands that a large target is planned for.
  if (target && indices.size() / 3 < min_patch)
    drawings.push_back(search(std::nullopt, request.task.slice(0.97, 0.97)));

  const std::array<CacheModel, 10> all = universal_models();
  const std::span<const CacheModel> models =
      target ? std::span(&*target, 1) : std::span<const CacheModel>(all);
  // The part's own order comes first, and so wins a tie.
  std::vector<std::size_t> misses(1 + drawings.size());
  parallel_for(misses.size(), request.threads, [&](std::size_t i) {
    misses[i] = total_misses(i == 0 ? indices : drawings[i - 1].indices, numbers, models,
                             request.task.slice(0.97, 0.97));
  });
  const auto best = std::min_element(misses.begin(), misses.end()) - misses.begin();
  if (best != 0) return {std::move(drawings[best - 1])};
  return {{{indices.begin(), indices.end()}, identity(indices.size() / 3)}, true};
}

}  // namespace triorder::reorder
