// A rendering sequence in which a triangle can be replaced, dropped or moved at constant cost.
#pragma once

#include <cassert>
#include <utility>
#include <vector>

#include "progressive/surface.hpp"

namespace triorder {

/// The state of one slot.
struct SlotEdit {
  Index slot;
  Index after;  ///< The slot before it, SlotList::end() for the first, or no_index if it is empty.
  Corners corners;
};

/// A circular list of the slots that are not empty. Slot t begins with triangle t.
class SlotList {
 public:
  explicit SlotList(std::span<const Index> indices) : slots_(indices.size() / 3 + 1), size_(end()) {
    for (Index t = 0; t < end(); ++t) {
      slots_[t].corners = {indices[3 * t], indices[3 * t + 1], indices[3 * t + 2]};
      join(t, t + 1);
    }
    join(end(), 0);
  }

  /// Stands before the first slot and after the last.
  Index end() const { return to_index(slots_.size() - 1); }
  std::size_t size() const { return size_; }
  bool holds(Index slot) const { return slots_[slot].previous != no_index; }
  Index next(Index slot) const { return slots_[slot].next; }
  Index previous(Index slot) const { return slots_[slot].previous; }
  const Corners& corners(Index slot) const { return slots_[slot].corners; }

  /// Swaps a slot's state with `edit`, so that a second call undoes the first.
  void exchange(SlotEdit& edit) {
    assert(edit.slot < end() && edit.after != edit.slot);
    assert((edit.after == no_index || holds(edit.after)) && "a slot follows only one that is in the list");
    Slot& slot = slots_[edit.slot];
    std::swap(slot.corners, edit.corners);
    const Index before = std::exchange(slot.previous, no_index);
    if (before != no_index) {
      assert(next(before) == edit.slot);
      join(before, slot.next);
      --size_;
    }
    if (edit.after != no_index) {
      join(edit.slot, next(edit.after));
      join(edit.after, edit.slot);
      ++size_;
    }
    edit.after = before;
  }

 private:
  struct Slot {
    Index previous = no_index;
    Index next = no_index;
    Corners corners{};
  };

  void join(Index first, Index second) {
    slots_[first].next = second;
    slots_[second].previous = first;
  }

  std::vector<Slot> slots_;
  std::size_t size_;
};

}  // namespace triorder
