// The caches that a search simulates beside its lead cache, one in each lane of a vector.
//
// Each lane has a clock, and holds the vertices that were stamped within its last `size` ticks. In a FIFO
// lane only a miss ticks and stamps. In a look-back lane every look-up does.
#pragma once

#include <array>

#include "cache/simulate.hpp"
#include "reorder/search/caches.hpp"
#include "reorder/search/lanes.hpp"

namespace triorder::reorder {

/// What the lanes simulate. An unused lane has the weight 0.
struct LaneModels {
  static constexpr Index no_limit = 0x7ff0;  ///< Too far off to matter, with room for a triangle above it.

  Lanes sizes = Lanes::all(1);
  Lanes looks_back;  ///< A mask.
  Lanes batch_triangles = Lanes::all(no_limit);
  Lanes batch_vertices = Lanes::all(no_limit);
  Lanes weights;  ///< The cost of a miss.
};

class Companions {
 public:
  using Entry = Lanes;  ///< A vertex's stamps.

  /// Looks a triangle's corners up, after ending each batch that it would overfill. Returns their cost.
  TRIORDER_INLINE int draw(const LaneModels& models, const std::array<Entry*, 3>& corners) {
    // A mask is -1 where it is set, so subtracting one counts.
    Lanes needed = shaded_ + Lanes::all(3);
    Lanes then = now_;
    for (const Entry* entry : corners) {
      needed = needed + less(then - *entry, held_);
      then = then - models.looks_back;
    }
    const Lanes goes_on =
        unless(less(models.batch_vertices, needed), less(triangles_, models.batch_triangles));
    held_ = held_ & goes_on;
    triangles_ = (triangles_ & goes_on) + Lanes::all(1);

    Lanes misses;
    for (Entry* entry : corners) {
      const Lanes age = now_ - *entry;
      const Lanes missed = unless(less(age, held_), Lanes::all(0xffff));
      const Lanes ticks = missed | models.looks_back;
      misses = misses - missed;
      now_ = now_ - ticks;
      held_ = held_ - (ticks & less(held_, models.sizes));
      *entry = now_ - unless(ticks, age);
    }
    shaded_ = (shaded_ & goes_on) + misses;
    return dot(misses, models.weights);
  }

  void forget(Entry& entry) const { entry = now_ - Lanes::all(long_ago); }

  /// For the start of an island, of which no lane holds anything.
  void set_fill(std::size_t lane, BatchFill fill) {
    triangles_.set(lane, std::min(fill.triangles, LaneModels::no_limit));
    shaded_.set(lane, std::min(fill.shaded, LaneModels::no_limit));
  }

  // These tell of lane 0, the pace cache.
  BatchFill pace_fill() const { return {triangles_[0], shaded_[0]}; }
  Index pace_held() const { return held_[0]; }
  Index pace_age(const Entry& entry) const { return static_cast<Stamp>(now_[0] - entry[0]); }

 private:
  Lanes now_;
  Lanes held_;  // The ticks since the batch began, up to the size.
  Lanes triangles_;
  Lanes shaded_;
};

/// Stands in for Companions where the lead cache is the only one.
struct NoCompanions {
  struct Entry {};

  static int draw(const LaneModels& /*models*/, const std::array<Entry*, 3>& /*corners*/) { return 0; }
  static void forget(Entry& /*entry*/) {}
  static void set_fill(std::size_t /*lane*/, BatchFill /*fill*/) {}
};

}  // namespace triorder::reorder
