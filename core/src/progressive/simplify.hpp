// triorder/progressive.hpp for callers that still hold a Task. New code includes that header.
#pragma once

#include "progressive/updates.hpp"
#include "support/progress.hpp"
#include "triorder/progressive.hpp"

namespace triorder {

inline Records simplify(const Mesh& mesh, const Task& task) {
  return simplify(mesh, as_progress(task));
}

inline Records parse_records(std::string_view text, const Mesh& mesh, const Task& task) {
  return parse_records(text, mesh, as_progress(task));
}

}  // namespace triorder
