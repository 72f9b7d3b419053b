// Finding a timer that tells the truth. Mesa's llvmpipe answers elapsed queries with a hundredth of the real
// time, and macOS is reported to answer timestamps with 0.
#pragma once

#include <functional>
#include <span>

#include "gpu/queries.hpp"
#include "support/task.hpp"

namespace triorder::app {

/// Times a draw whose work is in proportion to `repeats`.
using TimedDraw = std::function<FrameTime(TimerMethod method, unsigned repeats)>;

/// Whether the timer's readings are near the wall clock's, by their median ratio. They may be shorter by
/// `fence_ms` more, which the clock spends waiting and the timer does not see.
bool timer_agrees(std::span<const FrameTime> frames, double tolerance, double fence_ms = 0);

/// Lengthens the draw until the cost of fencing no longer matters, then gives the first method that agrees
/// with the fenced wall clock. A method with which `draw` throws Error is passed over.
TimerMethod choose_timer(const TimedDraw& draw);

/// The same for the current context, with a vertex-bound draw.
TimerMethod choose_timer(const Task& task = {});

}  // namespace triorder::app
