// triorder/stack.hpp for callers that still hold a Task. New code includes that header.
#pragma once

#include "support/progress.hpp"
#include "triorder/stack.hpp"

namespace triorder {

inline StackCost run_program_text(std::string_view text, const Mesh& mesh, const Task& task) {
  return run_program_text(text, mesh, as_progress(task));
}

}  // namespace triorder
