// Frame times of the chosen ordering, measured without end while their plot is open.
#pragma once

#include <deque>
#include <mutex>

#include "gpu/stopwatch.hpp"
#include "viewer/workbench.hpp"

namespace triorder::app {

class LiveTimes {
 public:
  /// Keeps the measuring going for this frame.
  void run(Workbench& bench);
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
  std::string model_key_;
  Slot<const bool> slot_;
};

}  // namespace triorder::app
