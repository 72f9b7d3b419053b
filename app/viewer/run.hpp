#pragma once

#include <functional>
#include <string>
#include <vector>

#include "viewer/pose.hpp"
#include "viewer/workbench.hpp"

namespace triorder::app {

struct ViewerStart {
  std::string model;                 ///< Empty for the Stanford bunny if it is installed, or else a sample.
  Choices choices;                   ///< Its workload is unset_workload() but for what flags gave.
  bool cache_given = false;          ///< Otherwise the remembered one is used.
  std::string screenshot;            ///< Saves the window there once the ordering is shown, and ends.
  std::vector<std::string> notices;  ///< To show at the start.
  Pose pose;

  /// Each repeats a message of the window on the console.
  std::function<void(const std::string&)> print_notice;
  std::function<void(const std::string&)> print_error;
};

/// Opens the window and returns when it is closed. Throws NoOpenGL, or Error if a screenshot fails.
void run_viewer(const ViewerStart& start);

}  // namespace triorder::app
