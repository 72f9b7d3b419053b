#include "reorder/judge.hpp"

#include <algorithm>
#include <atomic>

#include "cache/simulate.hpp"
#include "support/indices.hpp"
#include "support/parallel.hpp"

namespace triorder::reorder {
namespace {

// The indices that are simulated between two looks at the limit and at the task. Fewer are not worth a
// thread.
constexpr std::size_t judged_stretch = 3 * 4096;

// An order as a direct-mapped cache sees it.
struct Slotted {
  std::vector<Index> indices;
  std::size_t vertex_count;
  CacheModel model;
};

// The slots in use are packed together and the vertices renumbered to match, so that time and memory depend
// on neither the cache's size nor the rest of the mesh.
Slotted in_slots(std::span<const Index> indices, std::span<const Index> numbers, CacheModel model) {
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
  return {std::move(renumbered), *std::max_element(slots.begin(), slots.end()) + std::size_t{1}, model};
}

}  // namespace

std::size_t Judge::misses(std::span<const Index> indices, std::size_t limit) const {
  std::atomic<std::size_t> total = 0;
  const auto count = [&](std::span<const Index> list, std::size_t vertex_count, const CacheModel& model) {
    const std::unique_ptr<ListSimulation> simulation = start_simulation(vertex_count, model);
    for (std::size_t i = 0; i < list.size() && total <= limit; i += judged_stretch) {
      task_.report(0);
      total += simulation->send(list.subspan(i, std::min(judged_stretch, list.size() - i)));
    }
  };
  parallel_for(models_.size(), indices.size() > judged_stretch ? threads_ : 1, [&](std::size_t i) {
    if (total > limit) return;
    if (models_[i].policy != CacheModel::Policy::direct) return count(indices, vertex_count_, models_[i]);
    const Slotted slotted = in_slots(indices, numbers_, models_[i]);
    count(slotted.indices, slotted.vertex_count, slotted.model);
  });
  return total;
}

}  // namespace triorder::reorder
