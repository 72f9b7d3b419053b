// The papers' experiments on the open model, as plots.
#pragma once

#include <array>
#include <string>

#include "viewer/workbench.hpp"

namespace triorder::app {

enum class Study { reuse, buffer, strips, detail, stack };

struct StudyInfo {
  Study study;
  const char* name;
};

inline constexpr std::array<StudyInfo, 5> all_studies{{{Study::reuse, "Reuse distance"},
                                                       {Study::buffer, "Strip buffer size"},
                                                       {Study::strips, "Strip costs"},
                                                       {Study::detail, "Level of detail"},
                                                       {Study::stack, "Stack size"}}};

struct StudyResult {
  std::vector<Plot> plots;
  std::string caption;
};

class Studies {
 public:
  /// Null while it is being computed. Those that depend on an ordering use the chosen one.
  std::shared_ptr<const StudyResult> result(Workbench& bench, Study study);

  /// Lets a study that was cancelled run again.
  void retry(Study study) const { slots_[static_cast<std::size_t>(study)].retry(); }

 private:
  std::array<Slot<const StudyResult>, all_studies.size()> slots_;
};

}  // namespace triorder::app
