// What the viewer remembers between runs, in a JSON file in the user's configuration folder.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "gpu/stage.hpp"
#include "gpu/window.hpp"
#include "report/coloring.hpp"

namespace triorder::app {

struct Preferences {
  std::vector<std::string> recent;  ///< Newest first.
  std::string cache = "nvidia-gl";
  std::string color_mode = sequence_mode;
  bool wireframe = false;
  bool curve = false;
  bool all_orderings = false;
  Workload workload;  ///< Its shader is not kept.
  WindowShape window;

  void remember(const std::string& model);
  bool operator==(const Preferences&) const = default;
};

/// Marks the numbers of a workload that no flag has given.
Workload unset_workload();

/// Copies into `target` each remembered setting in which `changed` differs from `before`.
void take_changes(Workload& target, const Workload& changed, const Workload& before);

/// Empty if the system names no such folder.
std::filesystem::path preferences_path();

struct StoredPreferences {
  Preferences preferences;
  std::string notice;    ///< Why the file was ignored, if it was.
  bool writable = true;  ///< False for the file of a later release, which must stay as it is.
};

/// A missing file gives the defaults in silence.
StoredPreferences load_preferences(const std::filesystem::path& path);

/// Throws Error.
void save_preferences(const std::filesystem::path& path, const Preferences& preferences);

}  // namespace triorder::app
