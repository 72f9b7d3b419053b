// The tab that lists the model's parts, with what each costs and could gain.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "support/basics.hpp"
#include "viewer/viewer.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

struct PartColumn {
  const char* name;
  float width;         // In ems.
  bool optional;       // A narrow window goes without it.
  const char* format;  // Null for a count.
  double (*value)(const Saving&);
  const char* help;
};

constexpr std::array<PartColumn, 7> part_columns{{
    {"Triangles", 4.4F, false, nullptr, [](const Saving& s) { return static_cast<double>(s.triangles); },
     "A part is one draw call."},
    {"File", 2.7F, true, "{:.3f}", [](const Saving& s) { return ratio(s.before, s.triangles); },
     "The ACMR of the file's own order."},
    {"ACMR", 2.7F, false, "{:.3f}", [](const Saving& s) { return ratio(s.after, s.triangles); },
     "In the chosen order, as a list and at full detail, on the cache that is shown."},
    {"Floor", 2.7F, false, "{:.3f}", [](const Saving& s) { return ratio(s.floor, s.triangles); },
     "The ACMR if each vertex were shaded once. No order does better."},
    {"Seams", 3.2F, true, "{:.0f}%", [](const Saving& s) { return 100 * (1 - ratio(s.positions, s.floor)); },
     "The share of the floor that comes from vertices which are split at one position. No order changes it."},
    {"Gain", 3.3F, false, "{:.1f}%", [](const Saving& s) { return s.percent(); },
     "The share of the file's shaded vertices that the chosen order saves."},
    {"At most", 3.6F, false, "{:.1f}%", [](const Saving& s) { return 100 * (1 - ratio(s.floor, s.before)); },
     "The gain if the floor could be reached."},
}};

// Column 0 is the name. The greatest figures come first.
std::vector<Index> sorted_parts(const std::vector<Saving>& parts, const Sorting& sorting) {
  std::vector<Index> places = identity(parts.size());
  if (sorting.column.value_or(0) != 0) {
    const auto value = part_columns[*sorting.column - 1].value;
    std::ranges::stable_sort(places, std::greater(), [&](Index p) { return value(parts[p]); });
  }
  if (sorting.reversed) std::ranges::reverse(places);
  return places;
}

// Returns whether it was clicked.
bool draw_part_row(const Saving& part, bool chosen, bool narrow) {
  ImGui::TableNextRow();
  ImGui::TableNextColumn();
  const ImVec2 start = ImGui::GetCursorPos();
  const bool clicked = ImGui::Selectable("##part", chosen, ImGuiSelectableFlags_SpanAllColumns);
  tooltip(printable(part.name));
  ImGui::SetCursorPos(start);
  text(printable(part.name));
  for (const PartColumn& column : part_columns) {
    if (narrow && column.optional) continue;
    ImGui::TableNextColumn();
    const double value = column.value(part);
    right_text(column.format == nullptr ? grouped(static_cast<std::size_t>(value))
                                        : fmt::format(fmt::runtime(column.format), value));
  }
  return clicked;
}

}  // namespace

void draw_parts_tab(Viewer& viewer) {
  const std::shared_ptr<const std::vector<Saving>> parts = viewer.bench.parts(viewer.bench.choices.ordering);
  const float rows =
      static_cast<float>(std::min<std::size_t>(viewer.bench.model()->model.mesh.parts.size(), 9)) + 2.2F;
  viewer.plots_wanted = height_to_show(rows * (em(1) + 2 * ImGui::GetStyle().CellPadding.y));
  if (!parts) return wrapped_text("The parts are listed once the ordering has been simulated.", muted_color);
  const bool narrow = ImGui::GetContentRegionAvail().x < em(36);
  const int columns = 1 + static_cast<int>(std::ranges::count_if(
                              part_columns, [&](const PartColumn& c) { return !narrow || !c.optional; }));
  if (!ImGui::BeginTable(narrow ? "few" : "all", columns, ImGuiTableFlags_ScrollY)) return;
  ImGui::TableSetupScrollFreeze(0, 2);
  ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthStretch);
  for (const PartColumn& column : part_columns) {
    if (!narrow || !column.optional)
      ImGui::TableSetupColumn("", ImGuiTableColumnFlags_WidthFixed, em(column.width));
  }
  sorting_heading("Part", "Click one to see it alone. N goes to the next.", 0, viewer.part_sorting);
  for (std::size_t c = 0; c < part_columns.size(); ++c) {
    if (!narrow || !part_columns[c].optional)
      sorting_heading(part_columns[c].name, part_columns[c].help, c + 1, viewer.part_sorting);
  }
  if (draw_part_row(total_saving("All parts", *parts), !viewer.part, narrow)) viewer.isolate(std::nullopt);
  const std::vector<Index> places = sorted_parts(*parts, viewer.part_sorting);
  ImGuiListClipper clipper;
  clipper.Begin(static_cast<int>(places.size()));
  while (clipper.Step()) {
    for (int row = clipper.DisplayStart; row < clipper.DisplayEnd; ++row) {
      const Index part = places[row];
      ImGui::PushID(row);
      if (draw_part_row((*parts)[part], viewer.part == part, narrow))
        viewer.isolate(viewer.part == part ? std::nullopt : std::optional(part));
      ImGui::PopID();
    }
  }
  ImGui::EndTable();
}

}  // namespace triorder::app
