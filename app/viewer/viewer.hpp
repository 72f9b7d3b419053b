// The viewer's state, and the panels that show and change it.
#pragma once

#include <array>
#include <optional>
#include <set>

#include "gpu/stopwatch.hpp"
#include "viewer/commands.hpp"
#include "viewer/file_picker.hpp"
#include "viewer/live_times.hpp"
#include "viewer/pane.hpp"
#include "viewer/preferences.hpp"
#include "viewer/studies.hpp"

struct ImVec2;

namespace triorder::app {

enum class PlotTab { speed, cache_size, live, studies };

enum class Dialog { none, picker, help, save_question, quit };

enum class Quitting { no, once_written, now };

struct Viewer {
  Viewer(Jobs& jobs, Rig rig) : bench(jobs, std::move(rig)) {}

  Workbench bench;
  Commands commands{bench};
  Preferences preferences;
  FilePicker picker;
  bool help = false;
  Quitting quitting = Quitting::no;
  bool changed_on_disk = false;   ///< The model's files, since it was opened.
  std::set<std::string> visited;  ///< Orderings that stay in the table until it is folded again.

  Painter painter;
  std::array<Pane, 2> panes;
  Camera camera;
  double played = 1;
  bool playing = false;
  bool marks = true;
  bool tutte = false;
  std::optional<glm::dvec3> frozen_eye;
  float pixel_ratio = 1;  ///< Pixels to one unit of the window's coordinates.

  std::optional<PlotTab> go_to_tab;
  float plots_share = 0.28F;  ///< Of the window's height.
  bool all_curves = false;
  CacheModel::Policy curve_policy = CacheModel::Policy::fifo;
  Study study = Study::reuse;
  Studies studies;
  LiveTimes live;
  bool live_paused = false;

  /// Moves commands on, and asks for what will be needed soon. Call it once a frame, drawn or not.
  void update();

  /// Brings `changed_on_disk` up to date, at most about once a second. Returns whether that changed it.
  bool look_at_disk();

  /// The one dialog that is shown. Any others wait for it.
  Dialog dialog() const;

  /// The featured orderings and any others in use, or all.
  std::vector<std::string> orderings(bool all) const;
  std::vector<std::string> listed() const { return orderings(preferences.all_orderings); }

  /// An ordering's last measurement that still holds, and whether it was timed together with others.
  struct Timing {
    const Measurement* measurement = nullptr;
    bool interleaved = false;
  };
  Timing timing(const std::string& ordering);

  // Each of these is behind both a button and a key.
  void select(const std::string& ordering);
  void pick_model();
  void reload();
  void pick_output();
  void pick_report();
  void benchmark_all();
  void tune();
  void toggle_beside();
  void toggle_playing();
  void toggle_frozen_eye();
  void quit();

  /// A large model is ordered and timed only on request.
  bool is_large() const;

 private:
  void update_quitting();

  std::string shown_name_;
  Stopwatch since_look_;
  std::size_t failed_before_quit_ = 0;
};

/// Lays out the whole window.
void draw_window(Viewer& viewer);

/// `key` and `modifiers` are GLFW's.
void press_key(Viewer& viewer, int key, int modifiers);

// Each fills the current ImGui window.
void draw_orderings(Viewer& viewer);
void draw_options(Viewer& viewer);
void draw_verdict(const Viewer& viewer);
void draw_model(Viewer& viewer);
void draw_plot_tabs(Viewer& viewer);
void draw_keys();

void draw_questions(Viewer& viewer);

/// Over the picture that lies between the two corners.
void draw_legend(const Pane& pane, ImVec2 low, ImVec2 high);

}  // namespace triorder::app
