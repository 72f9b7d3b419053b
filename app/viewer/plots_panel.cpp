// The tabs of plots under the model.
#include "report/plots.hpp"
#include "viewer/viewer.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

// Any words and controls in a column at the right, and the plots in the rest.
void draw_tab(const std::vector<Plot>& plots, const std::function<void()>& draw_side) {
  ImGui::BeginChild("plots",
                    {draw_side ? -std::min(em(17), 0.33F * ImGui::GetContentRegionAvail().x) : 0, 0});
  draw_plots(plots);
  ImGui::EndChild();
  if (!draw_side) return;
  ImGui::SameLine(0, em(1));
  ImGui::BeginChild("side");
  draw_side();
  ImGui::EndChild();
}

void draw_speed(Viewer& viewer) {
  Workbench& bench = viewer.bench;
  Benchmark timed{bench.device()};
  Plot acmr = acmr_plot(bench.choices.cache.name);
  std::vector<bool> interleaved;
  for (const std::string& name : viewer.listed()) {
    if (const Viewer::Timing timing = viewer.timing(name); timing.measurement != nullptr) {
      timed.measurements.push_back(*timing.measurement);
      interleaved.push_back(timing.interleaved);
    }
    if (const auto figures = bench.figures(name, Urgency::ahead)) {
      acmr.bars.push_back({bench.candidate(name, std::nullopt)->label(),
                           figures->caches.front().acmr_per_original, ordering_color(name)});
    }
  }
  Plot fps = fps_plot(timed);
  for (std::size_t i = 0; i < fps.bars.size(); ++i) fps.bars[i].name.insert(0, interleaved[i] ? "" : "~");
  // The verdict stands under the table, unless that fills its panel.
  draw_tab({fps, acmr},
           viewer.preferences.all_orderings ? [&] { draw_verdict(viewer); } : std::function<void()>());
}

void draw_cache_size(Viewer& viewer) {
  std::vector<Series> curves;
  for (const std::string& name : viewer.orderings(viewer.all_curves && viewer.preferences.all_orderings)) {
    if (const auto curve = viewer.bench.size_curve(name, viewer.curve_policy)) curves.push_back(*curve);
  }
  draw_tab({cache_size_plot(std::move(curves), viewer.curve_policy)}, [&] {
    using Policy = CacheModel::Policy;
    if (ImGui::RadioButton("FIFO", viewer.curve_policy == Policy::fifo)) viewer.curve_policy = Policy::fifo;
    ImGui::SameLine();
    if (ImGui::RadioButton("LRU", viewer.curve_policy == Policy::lru)) viewer.curve_policy = Policy::lru;
    if (viewer.preferences.all_orderings) ImGui::Checkbox("All orderings", &viewer.all_curves);
    wrapped_text(
        "An order that is low at every size suits any GPU. Drag the top of this panel for more room.",
        muted_color);
  });
}

void draw_live(Viewer& viewer) {
  if (!viewer.live_paused) viewer.live.run(viewer.bench);
  draw_tab({viewer.live.plot(viewer.bench.device())}, [&] {
    if (ImGui::Checkbox("Pause", &viewer.live_paused)) viewer.live.retry();
    wrapped_text(
        "The chosen ordering, drawn off screen round the benchmark's orbit. Switch orderings to see the "
        "step.",
        muted_color);
  });
}

void draw_studies(Viewer& viewer) {
  const std::shared_ptr<const StudyResult> result = viewer.studies.result(viewer.bench, viewer.study);
  draw_tab(result ? result->plots : std::vector<Plot>(1), [&] {
    ImGui::SetNextItemWidth(-1);
    std::vector<std::string> names;
    names.reserve(all_studies.size());
    for (const StudyInfo& info : all_studies) names.emplace_back(info.name);
    choose_named("##study", viewer.study, names);
    if (result) return wrapped_text(result->caption, muted_color);
    if (viewer.bench.jobs().running() == nullptr && ImGui::Button("Run")) {
      viewer.studies.retry(viewer.study);
      viewer.bench.retry(viewer.bench.choices.ordering);
    }
  });
}

}  // namespace

void draw_plot_tabs(Viewer& viewer) {
  if (!ImGui::BeginTabBar("plots")) return;
  const std::optional<PlotTab> wanted = std::exchange(viewer.go_to_tab, std::nullopt);
  const auto tab = [&](PlotTab which, const char* name, void (*draw)(Viewer&)) {
    if (!ImGui::BeginTabItem(name, nullptr, wanted == which ? ImGuiTabItemFlags_SetSelected : 0)) return;
    draw(viewer);
    ImGui::EndTabItem();
  };
  tab(PlotTab::speed, "Speed and ACMR", draw_speed);
  tab(PlotTab::cache_size, "Cache size", draw_cache_size);
  tab(PlotTab::live, "Live frame time", draw_live);
  tab(PlotTab::studies, "The papers' studies", draw_studies);
  ImGui::EndTabBar();
}

}  // namespace triorder::app
