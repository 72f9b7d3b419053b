#include "viewer/pose.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "text/text.hpp"
#include "viewer/viewer.hpp"

namespace triorder::app {
namespace {

std::string color_mode_named(const std::string& name, const Candidate& candidate, const NamedCache& cache) {
  std::vector<std::string> names;
  for (const std::string& mode : color_modes(candidate, cache.model)) {
    names.push_back(to_lower(mode));
    std::ranges::replace(names.back(), ' ', '-');
    if (names.back() == name) return mode;
  }
  throw Error(fmt::format("--color-by: {} on {} has no colour mode '{}'; it has {}", candidate.info.name,
                          cache.name, name, fmt::join(names, ", ")));
}

}  // namespace

void Poser::arrange(Viewer& viewer) const {
  Preferences& look = viewer.preferences;
  if (!pose_.color_mode.empty()) {
    look.color_mode =
        color_mode_named(pose_.color_mode, *viewer.panes[0].scene().candidate, viewer.bench.choices.cache);
  }
  look.wireframe = pose_.shown.contains("wireframe");
  look.curve = pose_.shown.contains("curve");
  viewer.legends = !pose_.model_only || pose_.shown.contains("legend");
  if (pose_.shown.contains("dropped")) viewer.toggle_frozen_eye();
  if (pose_.shown.contains("tutte")) viewer.toggle_tutte();
  if (pose_.shown.contains("stack")) {
    viewer.open_tab(PlotTab::stack);
    viewer.go_to_tab = PlotTab::stack;
  }
}

bool Poser::is_struck(Viewer& viewer) {
  Workbench& bench = viewer.bench;
  const std::string& ordering = bench.choices.ordering;
  if (!bench.model()) return false;
  if (bench.leaves_out(ordering)) throw Error(bench.model()->left_out.at(ordering));
  if (pose_.shown.contains("coarse")) bench.choices.detail = 0.1;
  const SharedCandidate candidate = bench.candidate(ordering, std::nullopt);
  if (!arranged_) {
    arranged_ = candidate && viewer.panes[0].scene().candidate == candidate;
    if (arranged_) arrange(viewer);
    return false;
  }
  if (pose_.shown.contains("tutte") && !viewer.tutte) throw Error(bench.tutte()->obstacle);
  // The whole window also shows the verdict and the other orderings.
  return !viewer.is_moving() && !bench.jobs().awaits(pose_.model_only ? Urgency::shown : Urgency::ahead);
}

}  // namespace triorder::app
