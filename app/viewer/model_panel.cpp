// The model: its controls, one or two pictures, and the playback slider.
#include <fmt/format.h>

#include <algorithm>
#include <new>

#include "internal/catalog.hpp"
#include "support/basics.hpp"
#include "viewer/viewer.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

void draw_controls(Viewer& viewer) {
  Preferences& look = viewer.preferences;
  const auto checkbox = [](const char* label, bool& value, const char* help) {
    same_line_if_room(ImGui::CalcTextSize(label).x + em(2));
    const bool changed = ImGui::Checkbox(label, &value);
    tooltip(help);
    return changed;
  };
  const SharedCandidate& shown = viewer.panes[0].scene().candidate;
  const std::vector<std::string> modes =
      shown ? color_modes(*shown, viewer.bench.choices.cache.model) : std::vector<std::string>{sequence_mode};
  std::string mode =
      std::count(modes.begin(), modes.end(), look.color_mode) != 0 ? look.color_mode : modes.front();
  ImGui::SetNextItemWidth(em(12));
  if (choose("##colours", mode, modes)) look.color_mode = mode;
  tooltip("What the colours show (C). Some orderings and caches offer more.");
  checkbox("Wireframe", look.wireframe, "Draw the edges (W)");
  checkbox("Order curve", look.curve, "Join the triangles in drawing order; jumps are dashed (L)");
  bool beside = !viewer.bench.choices.beside.empty();
  if (checkbox("Side by side", beside, "Show a second ordering under the same camera (V)"))
    viewer.toggle_beside();
  if (checkbox("Tutte", viewer.tutte, "Flatten a mesh that is a disc, so that all of it shows (D)")) {
    viewer.bench.retry(viewer.bench.choices.ordering);
  }
  if (shown && !shown->sequence.midpoints.empty()) {
    checkbox("Added vertices", viewer.marks, "Mark the vertices that this ordering adds");
  }
  same_line_if_room(em(2.5F));
  if (ImGui::Button("Fit")) viewer.camera = {};
  tooltip("Show the whole model (F)");
}

void draw_playback(Viewer& viewer) {
  const SharedCandidate& shown = viewer.panes[0].scene().candidate;
  if (!shown) return;
  const Index total = to_index(shown->drawn.triangle_count());
  const double seconds = std::clamp(total / 40.0, 2.0, 20.0);
  if (viewer.playing) viewer.played += std::min(ImGui::GetIO().DeltaTime, 0.25F) / seconds;
  if (viewer.played >= 1) {
    viewer.played = 1;
    viewer.playing = false;
  }
  if (ImGui::Button(viewer.playing ? "Pause" : "Play", {em(4), 0})) viewer.toggle_playing();
  tooltip("Draw the sequence triangle by triangle (Space)");
  Index drawn = played_triangles(viewer.played, *shown);
  const Index before = drawn;
  ImGui::PushButtonRepeat(true);
  for (const ImGuiDir way : {ImGuiDir_Left, ImGuiDir_Right}) {
    ImGui::SameLine();
    if (!ImGui::ArrowButton(way == ImGuiDir_Left ? "back" : "on", way)) continue;
    drawn = way == ImGuiDir_Left ? drawn - std::min<Index>(drawn, 1) : std::min(drawn + 1, total);
  }
  ImGui::PopButtonRepeat();
  ImGui::SameLine();
  ImGui::SetNextItemWidth(-1);
  const Index none = 0;
  ImGui::SliderScalar("##played", ImGuiDataType_U32, &drawn, &none, &total,
                      fmt::format("%u of {} triangles", total).c_str(), ImGuiSliderFlags_AlwaysClamp);
  if (drawn == before) return;
  viewer.played = ratio(drawn, total);
  viewer.playing = false;
}

void steer_camera(Camera& camera, float height) {
  const ImGuiIO& io = ImGui::GetIO();
  if (ImGui::IsItemHovered() && io.MouseWheel != 0) camera.zoom(io.MouseWheel);
  if (!ImGui::IsItemActive() || ImGui::IsItemActivated()) return;
  const double right = io.MouseDelta.x / height;
  const double down = io.MouseDelta.y / height;
  ImGui::IsMouseDown(ImGuiMouseButton_Left) && !io.KeyShift ? camera.orbit(right, down)
                                                            : camera.pan(right, down);
}

void describe_hovered(Viewer& viewer, Pane& pane, ImVec2 low) {
  const ImGuiIO& io = ImGui::GetIO();
  if (!ImGui::IsItemHovered() || ImGui::IsItemActive() || io.MouseWheel != 0 || viewer.playing) return;
  const Index triangle =
      pane.triangle_at(viewer.painter, static_cast<int>((io.MousePos.x - low.x) * viewer.pixel_ratio),
                       static_cast<int>((io.MousePos.y - low.y) * viewer.pixel_ratio));
  const Candidate& candidate = *pane.scene().candidate;
  if (triangle >= candidate.drawn.triangle_count()) return;
  const std::vector<Index>& starts = candidate.sequence.part_starts;
  const std::string& part =
      candidate.drawn.parts[std::upper_bound(starts.begin(), starts.end(), triangle) - starts.begin() - 1]
          .name;
  show_tooltip(fmt::format(
      "Triangle {} of {}\n{} at {}{}", grouped(triangle + 1), grouped(candidate.drawn.triangle_count()),
      pane.misses(triangle) == 1 ? "1 miss" : fmt::format("{} misses", pane.misses(triangle)),
      pane.scene().cache, part.empty() ? "" : "\nPart: " + printable(part)));
}

Scene scene_for(Viewer& viewer, const Pane& pane, const std::string& ordering, ImVec2 size) {
  Workbench& bench = viewer.bench;
  Scene scene{.candidate = bench.displayable(ordering),
              .camera = viewer.camera,
              .color_mode = viewer.preferences.color_mode,
              .cache = bench.choices.cache.name,
              .played = viewer.played,
              .wireframe = viewer.preferences.wireframe,
              .curve = viewer.preferences.curve,
              .marks = viewer.marks,
              .width = static_cast<int>(size.x * viewer.pixel_ratio),
              .height = static_cast<int>(size.y * viewer.pixel_ratio),
              .pixel_scale = em(1) * viewer.pixel_ratio / 15};
  // Until the ordering is ready, the one before stays, under its own name.
  if (!scene.candidate) scene.candidate = pane.scene().candidate;
  if (!scene.candidate) scene.candidate = bench.candidate(original_ordering, std::nullopt);
  if (viewer.tutte) scene.flat = bench.tutte();
  if (scene.flat && scene.flat->positions.empty()) {
    viewer.commands.messages.push_back({scene.flat->obstacle});
    viewer.tutte = false;
    scene.flat.reset();
  }
  if (bench.choices.bench.cull && !viewer.tutte) scene.culler = bench.culler(ordering);
  if (scene.culler) scene.culling_eye = viewer.frozen_eye.value_or(viewer.camera.eye());
  return scene;
}

void draw_title(Viewer& viewer, const Pane& pane, std::string& ordering, bool second) {
  const SharedCandidate& shown = pane.scene().candidate;
  if (second) {
    std::vector<std::string> names;
    for (const OrderingInfo& other : triorder::orderings()) names.push_back(other.name);
    ImGui::SetNextItemWidth(em(12));
    if (choose("##beside", ordering, names)) viewer.bench.retry(ordering);
  } else {
    ImGui::AlignTextToFramePadding();
    text(shown ? shown->label() : "");
  }
  if (viewer.bench.candidate(ordering, std::nullopt)) return;
  const char* state = viewer.bench.leaves_out(ordering) ? "is left out"
                      : viewer.bench.gave_up(ordering)  ? "was stopped; choose it to try again"
                                                        : "is being prepared";
  text(fmt::format("{} {}{}", ordering, state,
                   second && shown && shown->info.name != ordering ? "; this is " + shown->label() : ""),
       warning_color);
}

void draw_pane(Viewer& viewer, std::size_t number, ImVec2 size) {
  Pane& pane = viewer.panes[number];
  std::string& ordering = number == 0 ? viewer.bench.choices.ordering : viewer.bench.choices.beside;
  ImGui::BeginChild(number == 0 ? "first" : "second", size, false,
                    ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  const ImVec2 low = ImGui::GetCursorScreenPos();
  const ImVec2 high{low.x + size.x, low.y + size.y};
  // The title's controls come first, so that they get the pointer, but are drawn last.
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.ChannelsSplit(2);
  list.ChannelsSetCurrent(1);
  draw_title(viewer, pane, ordering, number != 0);
  list.ChannelsSetCurrent(0);
  ImGui::SetCursorScreenPos(low);
  ImGui::InvisibleButton("view", size,
                         ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                             ImGuiButtonFlags_MouseButtonMiddle);
  steer_camera(viewer.camera, size.y);
  try {
    pane.show(viewer.painter, scene_for(viewer, pane, ordering, size), viewer.bench.model()->box,
              viewer.bench.choices.cache, viewer.bench.device().software);
    if (const std::optional<unsigned> texture = pane.texture()) {
      // NOLINTNEXTLINE(performance-no-int-to-ptr): ImGui's type for a texture's number.
      list.AddImage(ImTextureID(std::uintptr_t{*texture}), low, high, {0, 1}, {1, 0});
      draw_legend(pane, low, high);
      describe_hovered(viewer, pane, low);
    }
  } catch (const Error& error) {
    viewer.commands.messages.push_back({error.what(), true});
  } catch (const std::bad_alloc&) {
    viewer.commands.messages.push_back({"There is not enough memory to show this ordering.", true});
  }
  list.ChannelsMerge();
  ImGui::EndChild();
}

}  // namespace

void draw_model(Viewer& viewer) {
  if (viewer.bench.model()) {
    draw_controls(viewer);
    const std::size_t count = viewer.bench.choices.beside.empty() ? 1 : 2;
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const float gap = ImGui::GetStyle().ItemSpacing.x;
    const ImVec2 size{std::max(std::floor((room.x + gap) / static_cast<float>(count) - gap), em(1)),
                      std::max(std::floor(room.y - ImGui::GetFrameHeightWithSpacing()), em(1))};
    for (std::size_t number = 0; number < count; ++number) {
      if (number != 0) ImGui::SameLine();
      draw_pane(viewer, number, size);
    }
    if (count == 1) viewer.panes[1] = {};
    draw_playback(viewer);
  } else if (!viewer.commands.opening()) {
    wrapped_text("Drop a model on this window, or choose Open.", muted_color);
  }
}

}  // namespace triorder::app
