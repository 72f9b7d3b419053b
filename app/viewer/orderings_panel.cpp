// The table of orderings, the figures of the chosen one, and the benchmark's verdict.
#include <fmt/format.h>

#include <algorithm>

#include "internal/catalog.hpp"
#include "report/plots.hpp"
#include "support/basics.hpp"
#include "viewer/viewer.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

void draw_headings(const Viewer& viewer) {
  const bool software = viewer.bench.device().software;
  const std::array<std::pair<const char*, std::string>, 5> headings{{
      {"Ordering", "Click one to see it. Those named meshopt are meshoptimizer's."},
      {"ACMR", "Simulated cache misses per triangle of the model. Lower is better."},
      {"Shaded", "Shaded vertices per triangle of the model, as the driver counts them."},
      {"fps", std::string("Measured frames per second") + (software ? " of a software renderer" : "") +
                  ". One marked ~ was timed briefly and alone: choose Benchmark all to compare."},
      {"Build", "The time that the ordering took to compute."},
  }};
  ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch);
  for (const float width : {2.9F, 3.3F, 3.4F, 3.4F})
    ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, em(width));
  for (const auto& [name, help] : headings) {
    ImGui::TableNextColumn();
    (ImGui::TableGetColumnIndex() == 0 ? text : right_text)(name, muted_color);
    tooltip(help);
  }
}

std::string duration(double ms) {
  return ms < 999.5 ? fmt::format("{:.{}f} ms", ms, ms < 9.95 ? 1 : 0) : fmt::format("{:.1f} s", ms / 1000);
}

// An ordering for other caches than the chosen one would look bad without its figures on those.
void draw_target_rows(const Candidate& candidate, const OrderingFigures& figures, const CacheModel& chosen) {
  const std::vector<CacheModel> targets = candidate.targets();
  if (targets == std::vector{chosen}) return;
  const std::span<const OrderingFigures::Simulated> simulated =
      std::span(figures.caches).last(targets.size());
  for (std::size_t t = 0; t < targets.size(); ++t) {
    ImGui::TableNextRow();
    ImGui::TableNextColumn();
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() + em(1.4F));
    text("on its target " + to_string(targets[t]), muted_color);
    ImGui::TableNextColumn();
    right_text(fmt::format("{:.3f}", simulated[t].acmr_per_original), muted_color);
  }
}

void draw_row(Viewer& viewer, const OrderingInfo& info) {
  Workbench& bench = viewer.bench;
  ImGui::TableNextRow();
  ImGui::TableNextColumn();
  ImGui::PushID(info.name.c_str());
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  if (ImGui::Selectable("##row", info.name == bench.choices.ordering, ImGuiSelectableFlags_SpanAllColumns)) {
    viewer.select(info.name);
  }
  tooltip(info.summary);
  ImGui::PopID();
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled({corner.x, corner.y + em(0.1F)}, {corner.x + em(0.3F), corner.y + em(0.9F)},
                     to_imgui(ordering_color(info.name)));
  // The unfolded table has a heading that says whose they are.
  const bool credited = info.name == peer_ordering && !viewer.preferences.all_orderings;
  list.AddText({corner.x + em(0.7F), corner.y}, to_imgui(text_color),
               (info.name + (credited ? " (meshoptimizer)" : "")).c_str());

  const auto cell = [](const std::string& words, Color color = text_color) {
    ImGui::TableNextColumn();
    right_text(words.empty() ? "-" : words, words.empty() ? muted_color : color);
  };
  const SharedCandidate candidate = bench.candidate(info.name, std::nullopt);
  const auto figures = bench.figures(info.name, std::nullopt);
  const auto [measured, interleaved] = viewer.timing(info.name);
  const std::optional<double> shaded =
      measured != nullptr ? measured->invocations_per_original() : std::nullopt;
  cell(figures ? fmt::format("{:.3f}", figures->caches.front().acmr_per_original) : "");
  cell(shaded ? fmt::format("{:.3f}", *shaded) : "");
  cell(measured != nullptr
           ? fmt::format("{}{:.{}f}", interleaved ? "" : "~", measured->fps(), measured->fps() < 100 ? 1 : 0)
           : "",
       interleaved ? text_color : muted_color);
  cell(candidate ? duration(candidate->build_ms) : "", muted_color);
  if (figures) draw_target_rows(*candidate, *figures, bench.choices.cache.model);
}

void draw_table(Viewer& viewer) {
  if (!ImGui::BeginTable("orderings", 5)) return;
  draw_headings(viewer);
  std::string group;
  for (const std::string& name : viewer.listed()) {
    const OrderingInfo& info = ordering_info(name);
    if (viewer.preferences.all_orderings && std::exchange(group, info.group) != info.group) {
      ImGui::TableNextRow();
      ImGui::TableNextColumn();
      text(info.group, accent_color);
    }
    draw_row(viewer, info);
  }
  ImGui::EndTable();
}

void draw_measured(const OrderingFigures& figures) {
  const std::vector<NamedCache> caches = measured_caches();
  if (!ImGui::BeginTable("measured", static_cast<int>(caches.size()))) return;
  for (std::size_t c = 0; c < caches.size(); ++c) {
    ImGui::TableNextColumn();
    text(caches[c].name, muted_color);
    text(fmt::format("{:.3f}", figures.caches[1 + c].acmr_per_original));
    tooltip("The ACMR on a GPU whose cache has been measured");
  }
  ImGui::EndTable();
}

void draw_details(Viewer& viewer) {
  Workbench& bench = viewer.bench;
  const std::string& name = bench.choices.ordering;
  wrapped_text(name + ": " + ordering_info(name).summary);
  const SharedCandidate candidate = bench.candidate(name, std::nullopt);
  const auto figures = bench.figures(name, std::nullopt);
  if (bench.leaves_out(name)) wrapped_text(bench.model()->left_out.at(name), warning_color);
  if (name == targeted_ordering && bench.choices.build.order.targets.empty()) {
    wrapped_text(
        fmt::format("Its default target, {}, suits no current GPU. Choose Tune for this GPU, or a target "
                    "under Ordering options.",
                    to_string(bench.choices.build.order.target)),
        warning_color);
  }
  if (!figures) return;
  draw_measured(*figures);
  wrapped_text(fmt::format("ATVR {:.3f}, overfetch {:.2f}, overdraw {:.3f}", figures->caches.front().atvr,
                           figures->overfetch, figures->overdraw),
               muted_color);
  tooltip(fmt::format(
      "Each is 1 at best.\nATVR: shaded vertices per vertex.\nOverfetch: bytes read per byte of vertex "
      "data.\nOverdraw: pixels shaded per pixel covered.\nThe last two are by meshoptimizer's analysers."
      "\nArrangement length: {}",
      grouped(figures->arrangement_length)));
  if (const auto& cost = candidate->strips) {
    wrapped_text(fmt::format("{}, {}; cost {} (OpenGL), {} (GL)", counted(cost->strips, "strip"),
                             counted(cost->swaps, "swap"), grouped(cost->opengl), grouped(cost->gl)),
                 muted_color);
    tooltip("Vertices sent: triangles + 2 for each strip in GL, and the swaps as well in OpenGL.");
  }
  if (const std::size_t drawn = candidate->drawn.triangle_count(); drawn > candidate->original_triangles) {
    wrapped_text(
        fmt::format("Adds {:.2f}% triangles; ACMR {:.3f} per drawn triangle",
                    100 * (ratio(drawn, candidate->original_triangles) - 1), figures->caches.front().acmr),
        muted_color);
  }
  for (const std::string& notice : candidate->sequence.notices)
    wrapped_text(printable(notice), warning_color);
}

}  // namespace

void draw_verdict(const Viewer& viewer) {
  const std::shared_ptr<const BenchReport> report = viewer.commands.report();
  if (!report) {
    return wrapped_text(
        "Frame rates marked ~ are a first look, each timed alone. Choose Benchmark all to compare them "
        "fairly and get a verdict.",
        muted_color);
  }
  text("Verdict", accent_color);
  wrapped_text(report->verdict.text);
  for (const std::string& notice : report->benchmark.notices) wrapped_text(printable(notice), warning_color);
  for (const std::vector<Cell>& row : culling_table(*report).rows) {
    wrapped_text(row.front().text + " with the tree: " + row.back().text, muted_color);
  }
}

void draw_orderings(Viewer& viewer) {
  if (main_button("Benchmark all")) viewer.benchmark_all();
  tooltip("Time every ordering in the table, in interleaved rounds (B)");
  same_line_if_room(em(9.5F));
  if (ImGui::Button("Tune for this GPU")) viewer.tune();
  tooltip("Find out how this GPU reuses vertices, order for that, and time the gain (T)");
  draw_table(viewer);
  ImGui::Checkbox(fmt::format("All {} orderings", orderings().size()).c_str(),
                  &viewer.preferences.all_orderings);
  same_line_if_room(em(14));
  ImGui::SetNextItemWidth(em(8));
  NamedCache& cache = viewer.bench.choices.cache;
  if (choose_cache("ACMR cache", cache.model)) cache.name = to_string(cache.model);
  ImGui::Separator();
  draw_details(viewer);
}

}  // namespace triorder::app
