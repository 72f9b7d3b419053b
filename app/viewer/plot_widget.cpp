#include <algorithm>
#include <cmath>
#include <utility>

#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

void draw_dashes(ImDrawList& list, ImVec2 from, ImVec2 to, ImU32 color, float width) {
  const int pieces = 1 + 2 * static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) / em(0.6F));
  const auto at = [&](int piece) {
    const float t = static_cast<float>(piece) / static_cast<float>(pieces);
    return ImVec2(from.x + t * (to.x - from.x), from.y + t * (to.y - from.y));
  };
  for (int piece = 0; piece < pieces; piece += 2) list.AddLine(at(piece), at(piece + 1), color, width);
}

Lettering window_lettering() {
  return {em(1), [](const std::string& words) { return ImGui::CalcTextSize(words.c_str()).x; }};
}

// Once, when another row has been chosen.
void scroll_to_chosen(const Plot& plot, const Drawing& drawing) {
  if (!plot.chosen) return;
  int& last = *ImGui::GetStateStorage()->GetIntRef(ImGui::GetID("chosen"), -1);
  if (std::exchange(last, static_cast<int>(*plot.chosen)) == static_cast<int>(*plot.chosen)) return;
  const Drawing::Block& row = drawing.rows[*plot.chosen];
  const float least = static_cast<float>(row.high.y) - ImGui::GetWindowHeight();
  ImGui::SetScrollY(
      std::min(std::max(ImGui::GetScrollY(), least), static_cast<float>(row.low.y - drawing.heading_height)));
}

std::optional<std::size_t> draw_plot(const Plot& plot, ImVec2 size, const Lettering& lettering) {
  const ImVec2 origin = ImGui::GetCursorScreenPos();
  const auto place = [&](Point point) {
    return ImVec2(origin.x + static_cast<float>(point.x), origin.y + static_cast<float>(point.y));
  };
  const Drawing drawing = lay_out(plot, {size.x, size.y}, lettering);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  for (const Drawing::Block& rule : drawing.grid)
    list.AddLine(place(rule.low), place(rule.high), to_imgui(rule.color));
  for (const Drawing::Block& block : drawing.blocks)
    list.AddRectFilled(place(block.low), place(block.high), to_imgui(block.color));
  for (const Drawing::Line& line : drawing.lines) {
    for (std::size_t i = 1; i < line.points.size(); ++i) {
      const ImVec2 from = place(line.points[i - 1]);
      const ImVec2 to = place(line.points[i]);
      const auto width = static_cast<float>(line.width);
      line.dashed ? draw_dashes(list, from, to, to_imgui(line.color), width)
                  : list.AddLine(from, to, to_imgui(line.color), width);
    }
  }
  const auto write = [&](const Drawing::Text& label, double down) {
    const Point corner{label.at.x - label.anchor * lettering.width(label.words),
                       label.at.y + down - lettering.height / 2};
    list.AddText(place(corner), to_imgui(label.color), label.words.c_str());
  };
  for (const Drawing::Text& label : drawing.texts) write(label, 0);
  const double scrolled = ImGui::GetScrollY();
  list.AddRectFilled(place({0, scrolled}), place({size.x, scrolled + drawing.heading_height}),
                     ImGui::GetColorU32(ImGuiCol_WindowBg));
  for (const Drawing::Text& label : drawing.headings) write(label, scrolled);
  scroll_to_chosen(plot, drawing);

  ImGui::Dummy(size);
  if (!ImGui::IsItemHovered() || drawing.spots.empty()) return std::nullopt;
  const ImVec2 mouse = ImGui::GetMousePos();
  // A bar is as good as anywhere in its row.
  const float across = plot.bars.empty() ? 1 : 0.01F;
  const auto distance = [&](const Drawing::Spot& spot) {
    return std::hypot(across * (place(spot.at).x - mouse.x), place(spot.at).y - mouse.y);
  };
  const Drawing::Spot& nearest =
      *std::min_element(drawing.spots.begin(), drawing.spots.end(),
                        [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  list.AddCircleFilled(place(nearest.at), em(0.25F), to_imgui(text_color));
  show_tooltip(nearest.words);
  if (!ImGui::IsItemClicked() || mouse.y < place({0, scrolled + drawing.heading_height}).y)
    return std::nullopt;
  for (std::size_t row = 0; row < drawing.rows.size(); ++row) {
    if (ImGui::IsMouseHoveringRect(place(drawing.rows[row].low), place(drawing.rows[row].high))) return row;
  }
  return std::nullopt;
}

}  // namespace

float least_plot_height(const Plot& plot, float width) {
  return static_cast<float>(least_height(plot, width, window_lettering()));
}

std::optional<std::size_t> draw_plots(const std::vector<Plot>& plots) {
  std::optional<std::size_t> clicked;
  ImVec2 size = ImGui::GetContentRegionAvail();
  const auto count = static_cast<float>(plots.size());
  size.x = (size.x - (count - 1) * em(1)) / count;
  for (const Plot& plot : plots) size.y = std::max(size.y, least_plot_height(plot, size.x));
  for (const Plot& plot : plots) {
    if (&plot != plots.data()) ImGui::SameLine(0, em(1));
    if (plot.bars.empty() && plot.series.empty()) {
      const ImVec2 corner = ImGui::GetCursorScreenPos();
      const char* words = "Nothing measured yet";
      ImGui::GetWindowDrawList()->AddText(
          {corner.x + (size.x - ImGui::CalcTextSize(words).x) / 2, corner.y + size.y / 2 - em(1)},
          to_imgui(muted_color), words);
      ImGui::Dummy(size);
    } else {
      clicked = draw_plot(plot, size, window_lettering());
    }
  }
  return clicked;
}

}  // namespace triorder::app
