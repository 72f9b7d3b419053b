#include "cache/simulate.hpp"

#include <array>
#include <numeric>

#include "cache/model.hpp"
#include "support/indices.hpp"

namespace triorder {
namespace {

// Each cache is emptied in constant time, because batches can be as short as one triangle.
// `touch` looks a vertex up and returns whether it missed. `drop` makes the next look-up of a held vertex
// miss.

class FifoCache {
 public:
  FifoCache(std::size_t vertex_count, std::uint32_t size) : entered_(vertex_count), size_(size), now_(size) {}

  bool holds(Index v) const { return now_ - entered_[v] < size_; }
  void clear() { now_ += size_; }
  void drop(Index v) { entered_[v] = 0; }
  bool touch(Index v) {
    if (holds(v)) return false;
    entered_[v] = ++now_;
    return true;
  }

 private:
  std::vector<std::uint64_t> entered_;
  std::uint64_t size_;
  std::uint64_t now_;
};

// A ring of the cached vertices through a sentinel, most recent first.
class LruCache {
 public:
  LruCache(std::size_t vertex_count, std::uint32_t size)
      : nodes_(vertex_count + 1), sentinel_(to_index(vertex_count)), size_(size) {
    clear();
  }

  bool holds(Index v) const { return nodes_[v].batch == batch_; }
  void clear() {
    ++batch_;
    held_ = 0;
    nodes_[sentinel_].older = nodes_[sentinel_].newer = sentinel_;
  }
  void drop(Index v) {
    unlink(v);
    --held_;
  }
  bool touch(Index v) {
    const bool missed = !holds(v);
    if (!missed) {
      unlink(v);
    } else if (held_ == size_) {
      unlink(nodes_[sentinel_].newer);
    } else {
      ++held_;
    }
    nodes_[v] = {.older = nodes_[sentinel_].older, .newer = sentinel_, .batch = batch_};
    nodes_[nodes_[v].older].newer = v;
    nodes_[sentinel_].older = v;
    return missed;
  }

 private:
  struct Node {
    Index older = 0;
    Index newer = 0;
    std::uint32_t batch = 0;
  };

  void unlink(Index v) {
    nodes_[nodes_[v].older].newer = nodes_[v].newer;
    nodes_[nodes_[v].newer].older = nodes_[v].older;
    nodes_[v].batch = 0;
  }

  std::vector<Node> nodes_;
  Index sentinel_;
  std::uint32_t size_;
  std::uint32_t held_ = 0;
  std::uint32_t batch_ = 0;
};

class DirectCache {
 public:
  DirectCache(std::size_t /*vertex_count*/, std::uint32_t size) : slots_(size), size_(size) {}

  bool holds(Index v) const { return slots_[v % size_] == (batch_ << 32 | v); }
  void clear() { ++batch_; }
  void drop(Index v) { slots_[v % size_] = 0; }
  bool touch(Index v) {
    const bool missed = !holds(v);
    slots_[v % size_] = batch_ << 32 | v;
    return missed;
  }

 private:
  std::vector<std::uint64_t> slots_;
  std::uint32_t size_;
  std::uint64_t batch_ = 1;
};

template <class Cache>
class Simulation final : public ListSimulation {
 public:
  Simulation(std::size_t vertex_count, const CacheModel& model)
      : cache_(vertex_count, model.size),
        model_(model),
        last_uses_(has_look_back(model) ? vertex_count : 0) {}

  void start_batch() {
    cache_.clear();
    triangles_ = indices_ = shaded_ = 0;
  }

  // Sends one triangle whose first `reused` corners the strip has already sent, and returns its misses.
  // `see` is told each corner that is looked up, whether it missed, and whether it is its batch's first.
  template <class See>
  std::uint32_t send_triangle(std::span<const Index, 3> corners, std::size_t reused, See see) {
    if (overflows(corners.subspan(reused))) {
      start_batch();
      reused = 0;
    }
    std::uint32_t missed = 0;
    for (std::size_t corner = reused; corner < 3; ++corner) {
      const bool miss = look_up(corners[corner], corner);
      see(corner, miss, triangles_ == 0 && corner == reused);
      missed += miss ? 1 : 0;
    }
    shaded_ += missed;
    indices_ += 3 - reused;
    ++triangles_;
    return missed;
  }

  std::size_t send(std::span<const Index> indices) override {
    std::size_t missed = 0;
    for (std::size_t i = 0; i < indices.size(); i += 3)
      missed += send_triangle(indices.subspan(i).first<3>(), 0, [](std::size_t, bool, bool) {});
    return missed;
  }

  BatchFill fill() const override { return {to_index(triangles_), to_index(shaded_)}; }

 private:
  struct Use {
    std::uint64_t place = 0;  // Among all the indices looked up.
    std::size_t corner = 0;
  };

  // Whether the look-back finds a held vertex, for the index that is `ahead` places after the next.
  bool in_reach(Index v, std::size_t ahead) const {
    if (last_uses_.empty()) return true;
    const Use use = last_uses_[v];
    return reaches(model_.look_back[use.corner], looked_up_ + ahead - use.place);
  }

  bool look_up(Index v, std::size_t corner) {
    if (!last_uses_.empty()) {
      if (cache_.holds(v) && !in_reach(v, 0)) cache_.drop(v);
      last_uses_[v] = {looked_up_++, corner};
    }
    return cache_.touch(v);
  }

  // A vertex that a degenerate triangle repeats counts toward the vertex limit each time.
  bool overflows(std::span<const Index> sent) const {
    if (model_.batch_triangles != 0 && triangles_ == model_.batch_triangles) return true;
    if (model_.batch_indices != 0 && indices_ + sent.size() > model_.batch_indices) return true;
    if (model_.batch_vertices == 0) return false;
    std::size_t needed = shaded_;
    for (std::size_t i = 0; i < sent.size(); ++i)
      needed += cache_.holds(sent[i]) && in_reach(sent[i], i) ? 0 : 1;
    return needed > model_.batch_vertices;
  }

  Cache cache_;
  CacheModel model_;
  std::vector<Use> last_uses_;  // Empty without a look-back.
  std::uint64_t looked_up_ = 0;
  std::size_t triangles_ = 0;
  std::size_t indices_ = 0;
  std::size_t shaded_ = 0;
};

template <class Cache, class Watch>
std::vector<std::uint8_t> count_misses(const Draws& draws, std::size_t vertex_count, const CacheModel& model,
                                       const Watch& watch) {
  const bool list = draws.triangle_ends.empty();
  Simulation<Cache> simulation(vertex_count, model);
  std::vector<std::uint8_t> misses(list ? draws.indices.size() / 3 : draws.triangle_ends.size());
  std::size_t triangle = 0;
  Index part = 0;
  const auto send = [&](std::size_t first_index, std::size_t reused) {
    const std::span<const Index, 3> corners = draws.indices.subspan(first_index).first<3>();
    const auto see = [&](std::size_t corner, bool missed, bool starts_batch) {
      watch(
          SimulatedLookUp{part, to_index(triangle), corners[corner], to_index(corner), missed, starts_batch});
    };
    misses[triangle] =
        static_cast<std::uint8_t>(misses[triangle] + simulation.send_triangle(corners, reused, see));
  };
  for (; part + 1 < draws.part_starts.size(); ++part) {
    simulation.start_batch();
    const std::size_t end = draws.part_starts[part + 1];
    std::size_t strip_start = draws.part_starts[part];
    for (std::size_t i = strip_start; i < end; i += list ? 3 : 1) {
      if (list) {
        send(i, 0);
        ++triangle;
      } else if (draws.indices[i] == restart_index) {
        strip_start = i + 1;
        if (model.restart_empties) simulation.start_batch();
      } else if (i >= strip_start + 2) {
        send(i - 2, i == strip_start + 2 ? 0 : 2);
        if (draws.triangle_ends[triangle] == i) ++triangle;
      }
    }
  }
  return misses;
}

template <class Watch>
std::vector<std::uint8_t> misses_of(const Draws& draws, std::size_t vertex_count, const CacheModel& model,
                                    const Watch& watch) {
  check_model(model);
  if (model.policy == CacheModel::Policy::fifo)
    return count_misses<FifoCache>(draws, vertex_count, model, watch);
  if (model.policy == CacheModel::Policy::lru)
    return count_misses<LruCache>(draws, vertex_count, model, watch);
  return count_misses<DirectCache>(draws, vertex_count, model, watch);
}

}  // namespace

CacheStats simulate_draws(const Draws& draws, std::size_t vertex_count, const CacheModel& model,
                          std::vector<Index>* batches) {
  CacheStats stats;
  stats.triangle_misses = misses_of(draws, vertex_count, model, [batches](const SimulatedLookUp& seen) {
    if (batches != nullptr && seen.starts_batch) batches->push_back(seen.triangle);
  });
  for (const std::uint8_t missed : stats.triangle_misses) stats.misses += missed;
  std::vector<std::uint8_t> used(vertex_count);
  for (const Index v : draws.indices) {
    if (v != restart_index) used[v] = 1;
  }
  stats.acmr = ratio(stats.misses, stats.triangle_misses.size());
  stats.atvr = ratio(stats.misses, std::accumulate(used.begin(), used.end(), std::size_t{0}));
  return stats;
}

void watch_draws(const Draws& draws, std::size_t vertex_count, const CacheModel& model,
                 const std::function<void(const SimulatedLookUp&)>& watch) {
  misses_of(draws, vertex_count, model, watch);
}

std::unique_ptr<ListSimulation> start_simulation(std::size_t vertex_count, const CacheModel& model) {
  if (model.policy == CacheModel::Policy::fifo)
    return std::make_unique<Simulation<FifoCache>>(vertex_count, model);
  if (model.policy == CacheModel::Policy::lru)
    return std::make_unique<Simulation<LruCache>>(vertex_count, model);
  return std::make_unique<Simulation<DirectCache>>(vertex_count, model);
}

CacheStats simulate_cache(std::span<const Index> indices, std::size_t vertex_count, const CacheModel& model) {
  check_indices(indices, vertex_count);
  const std::array<Index, 2> one_part{0, to_index(indices.size())};
  return simulate_draws({indices, one_part, {}}, vertex_count, model);
}

}  // namespace triorder
