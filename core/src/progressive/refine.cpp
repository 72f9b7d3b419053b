// A vertex is shaded again when the gap between two of its uses outlasts the cache. The cost of a gap rises
// steeply over the lengths that common caches bridge, and slowly beyond, since simplifying shortens every
// gap.
#include "progressive/refine.hpp"

#include <algorithm>
#include <bit>
#include <cassert>

namespace triorder {
namespace {

// In triangles: the gap that is taken to cost half a miss.
constexpr double even_odds_gap = 14;

// What each doubling of a gap adds.
constexpr double far_weight = 0.04;

// Being positive, it also keeps a triangle from being moved behind itself.
constexpr double least_gain = 1e-3;

constexpr Index tabulated_gaps = 1024;

// The logarithm is interpolated between powers of two, since libraries round the real one differently.
double compute_gap_cost(Index gap) {
  const double relative = gap / even_odds_gap;
  const double cube = relative * relative * relative;
  const double doublings = static_cast<double>(std::bit_width(gap)) + ratio(gap, std::bit_floor(gap));
  return cube / (1 + cube) + far_weight * (doublings - 1);
}

}  // namespace

Refiner::Refiner(const Surface& surface, const SlotList& list)
    : surface_(surface), list_(list), buckets_(list.end() + 1), size_sums_(list.end() + 2) {
  for (Index slot = 0; slot < list.end(); ++slot) count(buckets_[slot] = slot + 1, 1);
  for (Index gap = 0; gap < tabulated_gaps; ++gap) gap_costs_.push_back(compute_gap_cost(gap));
}

void Refiner::count(Index bucket, Index change) {
  for (Index i = bucket + 1; i < size_sums_.size(); i += i & (0 - i)) size_sums_[i] += change;
}

void Refiner::note_move(Index slot, Index after) {
  count(buckets_[slot], Index{0} - 1);
  if (after != no_index) count(buckets_[slot] = buckets_[after], 1);
}

Index Refiner::position(Index slot) const {
  Index sum = 0;
  for (Index i = buckets_[slot]; i > 0; i &= i - 1) sum += size_sums_[i];
  for (Index s = list_.previous(slot); s != list_.end() && buckets_[s] == buckets_[slot]; ++sum) {
    s = list_.previous(s);
  }
  assert(sum < list_.size() && "the buckets count the slots that are in the list");
  return sum;
}

double Refiner::gap_cost(Index gap) const {
  return gap < tabulated_gaps ? gap_costs_[gap] : compute_gap_cost(gap);
}

// What it adds to put the triangle in before the one at `position`.
double Refiner::cost_at(Index position) const {
  double cost = 0;
  for (const std::vector<Use>& uses : uses_) {
    const auto later = std::ranges::find_if(uses, [&](const Use& use) { return use.position >= position; });
    if (later != uses.begin()) cost += gap_cost(position - later[-1].position);
    if (later != uses.end()) cost += gap_cost(later->position + 1 - position);
    if (later != uses.begin() && later != uses.end()) cost -= gap_cost(later->position - later[-1].position);
  }
  return cost;
}

Index Refiner::better_place(Index slot) {
  const Index here = position(slot);
  for (Index k = 0; k < 3; ++k) {
    uses_[k].clear();
    const Index vertex = list_.corners(slot)[k];
    if (surface_.valence(vertex) > largest_valence) continue;
    surface_.for_each_corner(vertex, [&](Index corner) {
      const Index other = corner / 3;
      if (other == slot || surface_.part(other) != surface_.part(slot)) return;
      const Index there = position(other);
      uses_[k].push_back({there > here ? there - 1 : there, other});
    });
    std::ranges::sort(uses_[k], {}, &Use::position);
  }
  double least = cost_at(here) - least_gain;
  Index best = no_index;
  for (const std::vector<Use>& uses : uses_) {
    for (const Use& use : uses) {
      for (const Index position : {use.position, use.position + 1}) {
        const double cost = cost_at(position);
        if (cost >= least) continue;
        least = cost;
        best = position == use.position ? list_.previous(use.slot) : use.slot;
      }
    }
  }
  return best;
}

}  // namespace triorder
