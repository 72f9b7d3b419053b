// The value of a state, and what each of its fans is expected to add. beam.hpp defines the terms.
#pragma once

#include <algorithm>
#include <cassert>
#include <limits>

#include "reorder/search/state.hpp"

namespace triorder::reorder {

/// About how many more vertices the lead's batch will shade. On a surface, two triangles shade one.
inline int misses_until_batch_ends(const CacheModel& lead, BatchFill fill) {
  Index misses = long_ago;
  if (lead.batch_triangles != 0) misses = std::min(misses, (lead.batch_triangles - fill.triangles) / 2);
  if (lead.batch_vertices != 0)
    misses = std::min(misses, lead.batch_vertices - std::min(lead.batch_vertices, fill.shaded));
  return static_cast<int>(misses);
}

/// Returns the state's value, and writes the expected cost of each vertex of its front to `fan_costs`.
template <class Lead, class Others>
int appraise(const Plan& plan, const State<Lead, Others>& state, std::span<int> fan_costs) {
  const Caches<Lead, Others>& caches = state.caches;
  const std::span<const Record<Lead, Others>> front = state.front();
  assert(front.size() <= fan_costs.size());
  const auto age_of = caches.lead.ages();
  const int batch_room = misses_until_batch_ends(plan.lead, caches.fill);
  // In an LRU cache hits age the other vertices too, and a band has about one for each miss.
  constexpr int ageing = Lead::hits_renew ? 2 : 1;
  // The slack table begins at three misses too few.
  constexpr int least_slack = -3;

  int prospects = 0;
  int needed = 0;  // The misses that it takes to finish those older vertices that can be saved.
  Index rank = 0;  // The older vertices that are cached.
  for (std::size_t i = 0; i < front.size(); ++i) {
    const Index age = age_of(front[i].entry);
    assert(age < plan.horizon && front[i].left != 0);
    const int left = front[i].left;
    const int if_cached = -int{caches.lead.holds(front[i].entry)};  // A mask, in place of branches.
    const Index row = age + (plan.horizon & ~if_cached);
    const int life = std::min(static_cast<int>(plan.lifetime - age) / ageing, batch_room + 1);
    const int slack = life - needed - left;

    const Plan::Costs& by_age = plan.by_age[row * Plan::columns + std::min<Index>(left, Plan::columns - 1)];
    const Plan::Costs& by_slack = plan.by_slack[std::clamp(slack - least_slack, 0, 7)];
    const Plan::Costs& by_rank = plan.by_rank[std::min(rank, plan.lifetime)];
    prospects += by_age.prospect + ((by_slack.prospect + by_rank.prospect) & if_cached);
    fan_costs[i] = by_age.move + ((by_slack.move + by_rank.move) & if_cached);

    // A fan of n triangles along a band has two ends that are cached already, and shares its last miss.
    needed += (left - 2) & if_cached & -int{slack >= 0};
    rank += 1 & if_cached;
  }
  const Index phase = phase_of(caches.fill, plan.lead.batch_triangles, plan.lead.batch_vertices);
  int value = caches.cost + prospects * plan.kept_share[phase] / Plan::whole_share + plan.phase_cost[phase];

  if constexpr (Caches<Lead, Others>::has_companions) {
    const Index pace =
        phase_of(caches.others.pace_fill(), plan.lanes.batch_triangles[0], plan.lanes.batch_vertices[0]);
    const Plan::Costs* const by_pace = &plan.by_pace[pace * Plan::pace_ages * Plan::columns];
    constexpr Index not_held = Plan::pace_ages - 1;
    const Index steps_per_tick = (not_held << 16) / plan.lanes.sizes[0];  // A 16-bit fraction.
    value += plan.pace_cost[pace];
    for (std::size_t i = 0; i < front.size(); ++i) {
      const Index age = caches.others.pace_age(front[i].lanes);
      const Index row = age < caches.others.pace_held() ? age * steps_per_tick >> 16 : not_held;
      const Plan::Costs& costs =
          by_pace[row * Plan::columns + std::min<Index>(front[i].left, Plan::columns - 1)];
      value += costs.prospect;
      fan_costs[i] += costs.move;
    }
  }
  return value;
}

}  // namespace triorder::reorder
