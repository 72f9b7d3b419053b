// Frame times of the chosen ordering, measured without end while their plot is open.
#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <string>

#include "gpu/stopwatch.hpp"
#include "viewer/workbench.hpp"

namespace triorder::app {

class LiveTimes {
 public:
  /// Keeps the measuring going for this frame, unless it is paused. Either way, times that were taken under
  /// other settings are dropped.
  void run(Workbench& bench, bool paused);
  void retry() const { slot_.retry(); }

  /// The last ten seconds of measuring, a curve for each stretch with one ordering.
  Plot plot(const Device& device) const;

 private:
  struct Sample {
    std::string ordering;
    Point at;
  };
  struct Trace {
    std::mutex lock;
    Stopwatch clock;
    std::deque<Sample> samples;
  };

  std::shared_ptr<Trace> trace_ = std::make_shared<Trace>();
  std::size_t traces_ = 0;                             ///< How many have been begun.
  std::string conditions_;                             ///< What the trace was timed under.
  std::map<std::string, std::string> candidate_keys_;  ///< Of the orderings in it.
  Slot<const bool> slot_;
};

}  // namespace triorder::app
