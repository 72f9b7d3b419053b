// The moves that wait for the level to which they lead. beam.hpp defines the terms.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <vector>

#include "reorder/search/board.hpp"

namespace triorder::reorder {

/// A move that a state could make.
struct Offer {
  int value;  ///< Expected of the state that it leads to.
  Index centre;
  WedgeSet wedges;
  std::uint16_t state;
  bool turned;  ///< To be drawn from its less promising end.
};

class Offers {
 public:
  explicit Offers(Index width) : width_(width) {}

  /// An offer that is this much worse than the best of its level will hardly be played.
  int margin() const { return margin_; }

  /// The value up to which an offer for this level is worth making.
  int limit(Index level) const { return queue(level).best + margin_; }

  void add(Index level, const Offer& offer) {
    Queue& waiting = queue(level);
    waiting.offers.push_back(offer);
    waiting.best = std::min(waiting.best, offer.value);
  }

  /// Empties a level, and returns at most `width` of its offers that are `wanted`, roughly the best first.
  template <class Wanted>
  std::span<const Offer> take_best(Index level, const Wanted& wanted) {
    Queue& waiting = queue(level);
    // A counting sort, with one more bin for the unwanted.
    const auto bin = [&](const Offer& offer) {
      const Index by_value =
          std::min(static_cast<Index>(offer.value - waiting.best) / bin_width, bin_count - 1);
      return wanted(offer) ? by_value : bin_count;
    };
    std::array<Index, bin_count + 2> starts{};
    for (const Offer& offer : waiting.offers) ++starts[bin(offer) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const Index count = starts[bin_count];
    if (sorted_.size() < waiting.offers.size()) sorted_.resize(waiting.offers.size());
    for (const Offer& offer : waiting.offers) sorted_[starts[bin(offer)]++] = offer;
    waiting.offers.clear();
    waiting.best = no_value;

    // The margin settles where a level gets about three times the offers that it can play.
    margin_ = std::clamp(margin_ + (count > 3 * width_ ? -margin_step : margin_step), bin_width,
                         int{bin_count} * bin_width);
    return {sorted_.data(), std::min(count, width_)};
  }

 private:
  static constexpr Index bin_count = 64;
  static constexpr int bin_width = miss_cost / 16;  // Expected values are not good to more than this.
  static constexpr int margin_step = bin_width / 4;
  static constexpr int no_value = std::numeric_limits<int>::max() / 2;

  struct Queue {
    std::vector<Offer> offers;
    int best = no_value;
  };

  Queue& queue(Index level) { return queues_[level % queues_.size()]; }
  const Queue& queue(Index level) const { return queues_[level % queues_.size()]; }

  Index width_;
  int margin_ = 2 * miss_cost;
  std::array<Queue, std::bit_ceil(max_move + 1)> queues_;
  std::vector<Offer> sorted_;
};

}  // namespace triorder::reorder
