#pragma once

#include "support/task.hpp"

namespace triorder {

/// Lets a function of the public API report to a stretch of a longer job.
inline Progress as_progress(const Task& task) {
  return [task](float done) {
    try {
      task.report(done);
      return true;
    } catch (const Cancelled&) {
      return false;
    }
  };
}

}  // namespace triorder
