// The keys, in one table that both acts on them and fills the help.
#include <GLFW/glfw3.h>

#include <algorithm>

#include "viewer/viewer.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

struct Binding {
  int key;
  const char* name;
  const char* help;
  void (*act)(Viewer&);
};

std::string step(const std::vector<std::string>& names, const std::string& current, std::size_t forward) {
  const auto place = static_cast<std::size_t>(std::find(names.begin(), names.end(), current) - names.begin());
  return names[(place % names.size() + forward) % names.size()];
}

void next_ordering(Viewer& v) {
  v.select(step(v.listed(), v.bench.choices.ordering, 1));
}

void previous_ordering(Viewer& v) {
  v.select(step(v.listed(), v.bench.choices.ordering, v.listed().size() - 1));
}

void next_color_mode(Viewer& v) {
  const SharedCandidate& shown = v.panes[0].scene().candidate;
  std::string& mode = v.preferences.color_mode;
  if (shown) mode = step(color_modes(*shown, v.bench.choices.cache.model), mode, 1);
}

void flip(bool& value) {
  value = !value;
}

// A key of 0 is only described here.
constexpr std::array<Binding, 24> bindings{{
    {0, "Drag", "Orbit"},
    {0, "Right or Shift drag", "Pan"},
    {0, "Wheel", "Zoom"},
    {GLFW_KEY_F, "F", "Fit the model", [](Viewer& v) { v.camera = {}; }},
    {GLFW_KEY_DOWN, "Down", "Next ordering", next_ordering},
    {GLFW_KEY_UP, "Up", "Previous ordering", previous_ordering},
    {0, "1 to 9", "That ordering in the table"},
    {GLFW_KEY_A, "A", "List all orderings", [](Viewer& v) { flip(v.preferences.all_orderings); }},
    {GLFW_KEY_V, "V", "Two orderings side by side", [](Viewer& v) { v.toggle_beside(); }},
    {GLFW_KEY_C, "C", "Next colour mode", next_color_mode},
    {GLFW_KEY_W, "W", "Wireframe", [](Viewer& v) { flip(v.preferences.wireframe); }},
    {GLFW_KEY_L, "L", "Order curve", [](Viewer& v) { flip(v.preferences.curve); }},
    {GLFW_KEY_SPACE, "Space", "Play the sequence", [](Viewer& v) { v.toggle_playing(); }},
    {GLFW_KEY_D, "D", "Tutte's drawing of a disc", [](Viewer& v) { flip(v.tutte); }},
    {GLFW_KEY_X, "X", "Cull, and freeze the eye", [](Viewer& v) { v.toggle_frozen_eye(); }},
    {GLFW_KEY_B, "B", "Benchmark all", [](Viewer& v) { v.benchmark_all(); }},
    {GLFW_KEY_T, "T", "Tune for this GPU", [](Viewer& v) { v.tune(); }},
    {0, "O", "Open a model"},
    {GLFW_KEY_R, "R", "Reload the model", [](Viewer& v) { v.reload(); }},
    {GLFW_KEY_S, "S", "Save in this order", [](Viewer& v) { v.pick_output(); }},
    {GLFW_KEY_E, "E", "Export a report", [](Viewer& v) { v.pick_report(); }},
    {0, "H or F1", "This help"},
    {0, "Esc", "Close, cancel or dismiss"},
    {0, "Ctrl+Q", "Quit"},
}};

void escape(Viewer& viewer) {
  if (viewer.picker.is_open()) {
    viewer.picker.close();
  } else if (viewer.help) {
    viewer.help = false;
  } else if (viewer.dialog() == Dialog::save_question) {
    viewer.commands.saves.answer(false);
  } else if (viewer.dialog() == Dialog::quit) {
    viewer.quitting = Quitting::no;
  } else if (ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup)) {
    ImGui::SetWindowFocus(nullptr);
  } else if (!ImGui::GetIO().WantTextInput) {
    const JobInfo* job = viewer.bench.jobs().running();
    const bool awaited = job != nullptr && job->urgency <= Urgency::shown;
    if (awaited || viewer.commands.messages.empty()) viewer.bench.jobs().cancel_all();
    if (!awaited) viewer.commands.messages.clear();
  }
}

}  // namespace

void press_key(Viewer& viewer, int key, int modifiers) {
  if (key == GLFW_KEY_ESCAPE) return escape(viewer);
  if (key == GLFW_KEY_Q && (modifiers & GLFW_MOD_CONTROL) != 0) return viewer.quit();
  const Dialog dialog = viewer.dialog();
  // No key agrees to destroy another program's work.
  if (dialog == Dialog::save_question && (key == GLFW_KEY_ENTER || key == GLFW_KEY_KP_ENTER) &&
      viewer.commands.saves.question()->conflict.empty()) {
    return viewer.commands.saves.answer(true);
  }
  if (dialog != Dialog::none && dialog != Dialog::help) return;
  if (ImGui::GetIO().WantTextInput || (modifiers & GLFW_MOD_ALT) != 0) return;
  if (key == GLFW_KEY_H || key == GLFW_KEY_F1) flip(viewer.help);
  if (viewer.help) return;
  if (key == GLFW_KEY_O) viewer.pick_model();
  if (!viewer.bench.model()) return;
  const std::vector<std::string> listed = viewer.listed();
  if (key >= GLFW_KEY_1 && key <= GLFW_KEY_9 && key - GLFW_KEY_1 < std::ssize(listed))
    viewer.select(listed[key - GLFW_KEY_1]);
  for (const Binding& binding : bindings) {
    if (binding.key == key && binding.act != nullptr) binding.act(viewer);
  }
}

void draw_keys() {
  if (!ImGui::BeginTable("keys", 4, ImGuiTableFlags_SizingStretchProp)) return;
  const std::size_t rows = bindings.size() / 2;
  for (std::size_t i = 0; i < bindings.size(); ++i) {
    const Binding& binding = bindings[i / 2 + i % 2 * rows];
    ImGui::TableNextColumn();
    text(binding.name, accent_color);
    ImGui::TableNextColumn();
    text(binding.help);
  }
  ImGui::EndTable();
}

}  // namespace triorder::app
