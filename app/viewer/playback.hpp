// A place in something that is played step by step: the triangles of a sequence, or a stack program.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "support/basics.hpp"

namespace triorder::app {

/// The place is a share of the whole, so that two sequences of different lengths play together.
struct Playback {
  /// Steps a second. 0 plays the whole in at most 20 seconds.
  static constexpr std::array<unsigned, 7> speeds{1, 4, 15, 60, 250, 2000, 0};

  double played = 1;
  bool playing = false;
  std::size_t speed = speeds.size() - 1;

  Index steps_done(Index total) const { return to_index(std::llround(played * total)); }

  /// Pauses after so many steps, or as near to that as there is.
  void go_to(long long steps, Index total) {
    played = total == 0 ? 1 : ratio(std::clamp<long long>(steps, 0, total), total);
    playing = false;
  }

  void toggle() {
    playing = !playing;
    if (playing && played == 1) played = 0;
  }

  void advance(double seconds, Index total) {
    if (!playing) return;
    played += seconds *
              (speeds[speed] != 0 ? ratio(speeds[speed], total) : 1 / std::clamp(total / 40.0, 2.0, 20.0));
    if (played >= 1) go_to(total, total);
  }
};

}  // namespace triorder::app
