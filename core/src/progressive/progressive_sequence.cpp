#include <algorithm>
#include <cassert>

#include "progressive/updates.hpp"
#include "triorder/progressive.hpp"

namespace triorder {
namespace {

// The edge of `next` by which a strip gets there from `last`, where it came in by edge `entry`, or no_index.
Index next_entry(const Corners& last, Index entry, const Corners& next) {
  for (Index out = 0; out < 3; ++out) {
    for (Index in = 0; in < 3 && out != entry; ++in) {
      if (last[out] == next[(in + 1) % 3] && last[(out + 1) % 3] == next[in]) return in;
    }
  }
  return no_index;
}

}  // namespace

struct ProgressiveSequence::State {
  Sequence full;
  std::size_t mesh_triangles;
  UpdatePlan plan;  // Edits before the current level hold what they replaced.
  SlotList list;
  std::vector<Index> slot_strips;  // Empty without strips.
  std::size_t level = 0;
};

ProgressiveSequence::ProgressiveSequence(const Mesh& mesh, Sequence sequence, const Records& records,
                                         Update update, const Progress& progress) {
  UpdatePlan plan = plan_updates(mesh, sequence, records, update, Task(progress));
  SlotList list(sequence.indices);
  std::vector<Index> slot_strips;
  const std::vector<Index>& starts = sequence.strip_starts;
  for (Index strip = 0; strip < starts.size(); ++strip) {
    slot_strips.resize(strip + 1 < starts.size() ? starts[strip + 1] : list.end(), strip);
  }
  state_ = std::make_unique<State>(State{std::move(sequence), mesh.triangle_count(), std::move(plan),
                                         std::move(list), std::move(slot_strips)});
}

ProgressiveSequence::ProgressiveSequence(ProgressiveSequence&&) noexcept = default;
ProgressiveSequence& ProgressiveSequence::operator=(ProgressiveSequence&&) noexcept = default;
ProgressiveSequence::~ProgressiveSequence() = default;

std::size_t ProgressiveSequence::level() const {
  return state_->level;
}

std::size_t ProgressiveSequence::coarsest_level() const {
  return state_->plan.starts.size() - 1;
}

std::size_t ProgressiveSequence::triangle_count() const {
  return state_->list.size();
}

std::size_t ProgressiveSequence::level_for(double fraction) const {
  if (!(fraction < 1)) return 0;
  const double kept = std::max(fraction, 0.0) * static_cast<double>(state_->mesh_triangles);
  // The margin keeps 0.7 of 950 triangles from being 664.
  const std::size_t surplus = state_->mesh_triangles - static_cast<std::size_t>(kept + 1e-6);
  return std::min((surplus + 1) / 2, coarsest_level());
}

void ProgressiveSequence::set_level(std::size_t level) {
  State& state = *state_;
  std::size_t done = state.plan.starts[state.level];
  state.level = std::min(level, coarsest_level());
  const std::size_t wanted = state.plan.starts[state.level];
  while (done < wanted) state.list.exchange(state.plan.edits[done++]);
  while (done > wanted) state.list.exchange(state.plan.edits[--done]);
  // Each record takes two triangles away, and perhaps some that the ordering had added.
  assert(state.list.size() + 2 * state.level <= state.full.triangle_count());
  assert(state.list.size() + 2 * state.level >= state.mesh_triangles);
}

Sequence ProgressiveSequence::sequence() const {
  const Sequence& full = state_->full;
  const SlotList& list = state_->list;
  const std::vector<Index>& slot_strips = state_->slot_strips;
  Sequence now{.midpoints = full.midpoints, .notices = full.notices};
  for (const Labels& labels : full.labels) now.labels.push_back({labels.name, labels.ordinal});
  now.indices.reserve(3 * triangle_count());
  now.faces.reserve(triangle_count());
  Index entry = no_index;
  for (Index slot = list.next(list.end()); slot != list.end(); slot = list.next(slot)) {
    const Index t = to_index(now.faces.size());
    while (slot >= full.part_starts[now.part_starts.size()]) now.part_starts.push_back(t);
    assert(slot >= full.part_starts[now.part_starts.size() - 1] && "a triangle never leaves its part");
    if (!slot_strips.empty()) {
      const Index last = list.previous(slot);
      const bool same_strip = t > 0 && slot_strips[last] == slot_strips[slot];
      entry = same_strip ? next_entry(list.corners(last), entry, list.corners(slot)) : no_index;
      if (entry == no_index) now.strip_starts.push_back(t);
    }
    for (const Index v : list.corners(slot)) now.indices.push_back(v);
    now.faces.push_back(full.faces[slot]);
    for (std::size_t l = 0; l < now.labels.size(); ++l) {
      now.labels[l].values.push_back(full.labels[l].values[slot]);
    }
  }
  now.part_starts.push_back(to_index(now.faces.size()));
  assert(now.triangle_count() == list.size());
  assert((level() > 0 || now.indices == full.indices) && "undoing every edit restores the sequence");
  // Between triangles back to back there are several ways on, and the ordering may have taken another.
  if (level() == 0) now.strip_starts = full.strip_starts;
  return now;
}

}  // namespace triorder
