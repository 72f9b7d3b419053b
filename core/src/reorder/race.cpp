// Several narrow beams side by side. After each lap the worse ones are replaced by copies of the better, as
// in Aldous and Vazirani, "Go With the Winners" Algorithms (1994).
//
// One wide beam fills up with variants of its last few fans. Beams that are kept apart differ in what shows
// only hundreds of triangles later: how wide a band is, and where it turns.
#include "reorder/race.hpp"

#include "reorder/beam.hpp"

namespace triorder::reorder {
namespace {

constexpr Index lap = 128;  // Triangles.

template <class Cache>
Drawing race(std::span<const Index> indices, std::span<const Index> numbers, const Plan& plan,
             const Task& task) {
  const Rings rings(indices, numbers.size());
  const Index count = rings.triangle_count();
  std::vector<Beam<Cache>> beams;
  beams.emplace_back(rings, numbers, plan);
  if (count > lap / 4 && plan.beams > 1) beams.resize(plan.beams, Beam<Cache>(beams[0]));
  std::vector<Index> ranking = identity(beams.size());
  Random random(plan.seed);
  for (Index drawn = 0;;) {
    drawn = std::min(count, drawn + lap);
    for (Beam<Cache>& beam : beams) {
      task.report(drawn, count);
      beam.advance(drawn, beams.size() > 1 ? random.next() : 0);
    }
    // An insertion sort, so that equals keep their order.
    const auto ahead = [&](Index a, Index b) { return beams[a].standing() < beams[b].standing(); };
    for (auto next = ranking.begin(); next != ranking.end(); ++next)
      std::rotate(std::upper_bound(ranking.begin(), next, *next, ahead), next, next + 1);
    if (drawn == count) return draw_fans(rings, beams[ranking[0]].fans());
    for (std::size_t i = 0; i < beams.size() / 2; ++i)
      beams[ranking[beams.size() - 1 - i]] = beams[ranking[i]];
  }
}

}  // namespace

Drawing race_order(std::span<const Index> indices, std::span<const Index> numbers, const Plan& plan,
                   const Task& task) {
  if (indices.empty()) return {};
  if (plan.universal) return race<FifoBank>(indices, numbers, plan, task);
  if (plan.model.policy == CacheModel::Policy::lru) return race<Lru>(indices, numbers, plan, task);
  if (plan.model.policy == CacheModel::Policy::direct) return race<Direct>(indices, numbers, plan, task);
  return race<Fifo>(indices, numbers, plan, task);
}

}  // namespace triorder::reorder
