// triorder/progressive.hpp for callers that still hold a Task. New code includes that header.
#pragma once

#include "progressive/simplify.hpp"

namespace triorder::app {

struct ProgressiveSequence : triorder::ProgressiveSequence {
  using triorder::ProgressiveSequence::ProgressiveSequence;
  ProgressiveSequence(const Mesh& mesh, Sequence sequence, const Records& records, Update update,
                      const Task& task)
      : triorder::ProgressiveSequence(mesh, std::move(sequence), records, update, as_progress(task)) {}
};

}  // namespace triorder::app
