#include "reorder/plan.hpp"

#include <bit>

#include "cache/model.hpp"
#include "reorder/caches.hpp"

namespace triorder::reorder {
namespace {

using Policy = CacheModel::Policy;

// Wider bands than this gain under a hundredth of a miss for each triangle.
constexpr Index max_lifetime = 128;

// The value at `x` of the polyline through (places[i], value(i)), level beyond its ends.
template <std::size_t N, class Value>
int interpolate(const std::array<int, N>& places, int x, const Value& value) {
  if (x <= places[0]) return value(0);
  for (std::size_t i = 1; i < N; ++i) {
    if (x > places[i]) continue;
    return value(i - 1) + (value(i) - value(i - 1)) * (x - places[i - 1]) / (places[i] - places[i - 1]);
  }
  return value(N - 1);
}

int age_cost(const Plan& plan, const VertexWeights& weights, bool cached, int age, Index left) {
  const std::size_t column = std::min<Index>(left, fan_classes) - 1;
  const int oldest = static_cast<int>(plan.lifetime) - 1;
  if (cached) {
    return interpolate(std::array{0, 2 * oldest, 5 * oldest, 8 * oldest, 10 * oldest}, 10 * age,
                       [&](std::size_t i) { return weights.cached[i][column]; });
  }
  const bool evicts_early = (plan.batched() && !plan.universal) || plan.model.policy == Policy::direct;
  return interpolate(std::array{evicts_early ? 0 : oldest + 1, static_cast<int>(plan.horizon)}, age,
                     [&](std::size_t i) { return weights.evicted[i][column]; });
}

int rank_cost(const Plan& plan, const VertexWeights& weights, Index rank) {
  const int size = static_cast<int>(plan.lifetime);
  return weights.rank[std::min<Index>(rank, 3)] +
         interpolate(std::array{size, 4 * size, 7 * size, 9 * size}, 10 * static_cast<int>(rank),
                     [&](std::size_t i) { return weights.breadth[i]; });
}

// About the most vertices that a batch shades.
Index batch_capacity(const CacheModel& model) {
  const Index triangles = list_batch_triangles(model);
  return std::min(triangles != 0 ? triangles / 2 + 8 : no_index,
                  model.batch_vertices != 0 ? model.batch_vertices : no_index);
}

// The target, or the nearest model that the caches of caches.hpp can follow.
CacheModel simulated_model(const std::optional<CacheModel>& target) {
  CacheModel model = target ? *target : parse_cache_model("nvidia");
  model.batch_triangles = list_batch_triangles(model);
  model.batch_indices = 0;
  if (model.policy == Policy::lru && model.batch_vertices != 0 && model.batch_vertices <= model.size) {
    model.policy = Policy::fifo;  // Nothing is ever evicted.
  }
  if (model.policy == Policy::lru && model.size > Lru::max_size) {
    // A band needs room for two of its rows in an LRU cache, and for one in a FIFO.
    model.policy = Policy::fifo;
    model.size = model.size / 2 + 1;
  }
  if (model.policy == Policy::fifo) model.size = std::min(model.size, Fifo::max_size);
  return model;
}

// Where a choice pays off within a few fans, one wide beam does best. Otherwise many narrow ones do.
Index widest_beam(Profile profile) {
  switch (profile) {
    case Profile::fifo32:
      return 6;
    case Profile::fifo16:
      return 8;
    case Profile::direct:
      return 12;
    case Profile::universal:
    case Profile::lru:
      return 16;
    default:
      return 64;
  }
}

}  // namespace

const Weights& fitted_weights() {
  static constexpr auto weights = std::bit_cast<Weights>(std::array<int, sizeof(Weights) / sizeof(int)>{
#include "reorder/fitted.inc"
  });
  return weights;
}

Profile profile_for(const std::optional<CacheModel>& target) {
  if (!target) return Profile::universal;
  const CacheModel model = simulated_model(target);
  if (model.policy == Policy::direct) return Profile::direct;
  const Index capacity = batch_capacity(model);
  // A cache that holds the front of a whole batch draws it as one blob, and a smaller one as a band.
  const Index front = model.policy == Policy::lru ? model.size / 2 : model.size;
  if (capacity <= 48 && 2 * front >= capacity) return Profile::short_batch;
  if (capacity / 6 <= front) {
    if (2 * front >= capacity) return Profile::long_batch;
    if (model.policy == Policy::fifo) return Profile::banded_batch;
  }
  if (model.policy == Policy::lru) return Profile::lru;
  return model.size <= 12 ? Profile::fifo10 : model.size <= 22 ? Profile::fifo16 : Profile::fifo32;
}

std::array<int, 8> lane_costs(const SearchWeights& weights, int irregular_percent) {
  std::array<int, 8> costs{};
  for (std::size_t lane = 0; lane < costs.size(); ++lane) {
    costs[lane] = interpolate(std::array{20, 60}, irregular_percent,
                              [&](std::size_t i) { return weights.lanes[i][lane]; });
  }
  return costs;
}

Plan make_plan(const std::optional<CacheModel>& target, const SearchWeights& weights, Index states) {
  Plan plan{.universal = !target, .model = simulated_model(target), .weights = weights};
  const Index reach = plan.universal                        ? FifoBank::sizes[0]
                      : plan.model.policy == Policy::direct ? 64
                                                            : max_lifetime;
  plan.lifetime = std::min({plan.model.size, reach, batch_capacity(plan.model)});
  plan.horizon = plan.lifetime + (plan.universal ? 16 : plan.batched() ? 12 : 4);

  // A state costs more as its front grows, so a large cache gets fewer.
  if (plan.lifetime > 32) states = std::max<Index>(states * 80 / (48 + plan.lifetime), 1);
  plan.beams = (states - 1) / widest_beam(profile_for(target)) + 1;
  plan.width = states / plan.beams;

  plan.by_age.resize(2 * plan.horizon * Plan::columns);
  for (Index row = 0; row < 2 * plan.horizon; ++row) {
    const bool cached = row < plan.horizon;
    const int age = static_cast<int>(row % plan.horizon);
    for (Index left = 1; left < Plan::columns; ++left) {
      const int extra_misses = std::max(0, static_cast<int>(left) - fan_classes);
      plan.by_age[row * Plan::columns + left] = {
          age_cost(plan, weights.prospect, cached, age, left),
          age_cost(plan, weights.move, cached, age, left) + extra_misses * miss_cost / 4};
    }
  }
  for (std::size_t i = 0; i < plan.by_slack.size(); ++i) {
    plan.by_slack[i] = {weights.prospect.slack[i], weights.move.slack[i]};
  }
  for (Index rank = 0; rank <= plan.lifetime; ++rank) {
    plan.by_rank.push_back({rank_cost(plan, weights.prospect, rank), rank_cost(plan, weights.move, rank)});
  }
  constexpr std::array knots{0, 16, 27, int{Plan::phases}};
  for (int phase = 0; phase <= int{Plan::phases}; ++phase) {
    plan.kept_share[phase] = 512 - interpolate(knots, phase, [&](std::size_t i) { return weights.fade[i]; });
    plan.phase_cost[phase] = interpolate(knots, phase, [&](std::size_t i) { return weights.phase[i]; });
  }
  return plan;
}

}  // namespace triorder::reorder
