// The tab in which the stack machine's program is played on the model.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/basics.hpp"
#include "viewer/viewer.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

std::string instruction_words(const StackInstruction& instruction) {
  const auto& [a, b, c] = instruction.operands;
  if (instruction.kind == StackInstruction::Kind::draw) return fmt::format("draw {} {} {}", a, b, c);
  return fmt::format("{} {}", instruction.kind == StackInstruction::Kind::push ? "push" : "pop", a);
}

// From its bottom at the left, with the whole width for the most that it may hold.
void draw_stack(const StackFilm& film, Index steps, Index depths) {
  const ImVec2 low = ImGui::GetCursorScreenPos();
  const ImVec2 size{std::max(ImGui::GetContentRegionAvail().x, 1.0F), em(1.2F)};
  const float cell = size.x / static_cast<float>(film.program().stack_size);
  const std::vector<Index> stack = film.stack(steps);
  const auto depth = [&](std::size_t i) { return std::min(film.model().plan.depths[stack[i]], depths); };
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(low, {low.x + size.x, low.y + size.y}, to_imgui(rule_color));
  // Cells too narrow to tell apart are drawn a run of one colour at a time.
  const bool apart = cell >= em(0.3F);
  for (std::size_t first = 0, end = 1; first < stack.size(); first = end++) {
    while (!apart && end < stack.size() && depth(end) == depth(first)) ++end;
    const float left = low.x + cell * static_cast<float>(first);
    list.AddRectFilled({left, low.y},
                       {low.x + cell * static_cast<float>(end) - (apart ? 1.0F : 0.0F), low.y + size.y},
                       to_imgui(depth_color(depth(first), depths)));
    const std::string number = std::to_string(stack[first]);
    if (ImGui::CalcTextSize(number.c_str()).x + em(0.4F) < cell)
      list.AddText({left + em(0.2F), low.y}, to_imgui(backdrop_color), number.c_str());
  }
  ImGui::Dummy(size);
  tooltip("The stack, from its bottom up. Each vertex has the colour of the first separator that holds it.");
}

void draw_heights(Viewer& viewer, const StackFilm& film) {
  const ImVec2 low = ImGui::GetCursorScreenPos();
  const ImVec2 size{std::max(ImGui::GetContentRegionAvail().x, 1.0F),
                    std::max(ImGui::GetContentRegionAvail().y, em(2))};
  const std::vector<Index>& peaks = film.peaks();
  const auto x = [&](double share) { return low.x + size.x * static_cast<float>(share); };
  ImDrawList& list = *ImGui::GetWindowDrawList();
  for (std::size_t i = 0; i < peaks.size(); ++i) {
    const auto height = static_cast<float>(ratio(peaks[i], film.program().stack_size));
    list.AddRectFilled({x(ratio(i, peaks.size())), low.y + size.y * (1 - height)},
                       {x(ratio(i + 1, peaks.size())), low.y + size.y}, ImGui::GetColorU32(ImGuiCol_Header));
  }
  list.AddText({low.x + em(0.3F), low.y + size.y - em(1.2F)}, to_imgui(text_color),
               "The stack's height through the program");
  list.AddLine({x(viewer.playback.played), low.y}, {x(viewer.playback.played), low.y + size.y},
               to_imgui(text_color), em(0.12F));
  ImGui::InvisibleButton("heights", size);
  if (ImGui::IsItemActive())
    viewer.go_to_step(
        std::llround(static_cast<double>((ImGui::GetMousePos().x - low.x) / size.x) * film.length()));
}

void draw_stack_settings(Viewer& viewer) {
  unsigned& size = viewer.bench.choices.stack_size;
  ImGui::SetNextItemWidth(em(7));
  if (slide("Stack size", size, 0, 4096, size == 0 ? "as needed" : "%u") && size < min_stack_size) size = 0;
  tooltip(
      "With the stack that it needs, the machine pushes each vertex once. A smaller one takes more pushes.");
  same_line_if_room(em(13));
  ImGui::SetNextItemWidth(em(5));
  slide("Separators", viewer.cut_depths, 0, StackPlan::traced_depths, "%u deep");
  tooltip("How many levels of separators are drawn on the model, each in its colour");
}

}  // namespace

void draw_stack_tab(Viewer& viewer) {
  viewer.plots_wanted = height_to_show(em(9.5F));
  ImGui::BeginChild("stack");
  draw_stack_settings(viewer);
  if (const std::shared_ptr<const StackFilm> film = viewer.panes[0].scene().film) {
    const Index steps = viewer.playback.steps_done(film->length());
    const StackFilm::State& state = film->state(steps);
    text(steps == 0 ? "start" : instruction_words(film->program().instructions[steps - 1]), accent_color);
    tooltip(
        "The last instruction. The machine draws only triangles whose vertices are on its stack (Bar-Yehuda "
        "and Gotsman).");
    ImGui::SameLine(em(12));
    if (ImGui::GetContentRegionAvail().x < em(28)) ImGui::NewLine();
    text(fmt::format("Holds {} of {}; {} of {} pushes; {} drawn", grouped(state.height),
                     grouped(film->program().stack_size), grouped(state.pushes),
                     grouped(film->state(film->length()).pushes), grouped(state.triangles)));
    draw_stack(*film, steps, viewer.cut_depths);
    draw_heights(viewer, *film);
  } else if (viewer.bench.jobs().running() != nullptr) {
    wrapped_text("The program is being made.", muted_color);
  } else if (ImGui::Button("Make the program")) {
    viewer.bench.retry(viewer.bench.choices.ordering);
  }
  ImGui::EndChild();
}

}  // namespace triorder::app
