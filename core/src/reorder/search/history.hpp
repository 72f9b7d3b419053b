// The moves of all lines since the last commit, as a tree. beam.hpp defines the terms.
#pragma once

#include <algorithm>
#include <cassert>
#include <vector>

#include "reorder/search/state.hpp"

namespace triorder::reorder {

class History {
 public:
  /// A step is overwritten this many levels after it was made, so it must be committed by then.
  static constexpr Index kept_levels = 256;

  struct Step {
    Index parent = no_index;
    Index level = 0;
    Move move{};
  };

  History(Index triangle_count, Index width)
      : width_(width), steps_(std::min(kept_levels, triangle_count + 1) * width) {}

  const Step& operator[](Index step) const { return steps_[step]; }

  /// The last step that is committed. At first it is an empty one at level 0.
  Index root() const { return root_; }
  void set_root(Index step) { root_ = step; }

  /// Stores the step of the `nth` state of its level, and returns its name.
  Index add(Index nth, const Step& step) {
    assert(nth < width_ && step.level - steps_[root_].level < kept_levels);
    const Index name = step.level % kept_levels * width_ + nth;
    steps_[name] = step;
    return name;
  }

  /// The last step up to `level` of the line that ends in `step`, or the root if that comes later.
  Index ancestor(Index step, Index level) const {
    while (step != root_ && steps_[step].level > level) step = steps_[step].parent;
    return step;
  }

 private:
  Index width_;
  std::vector<Step> steps_;
  Index root_ = 0;
};

}  // namespace triorder::reorder
