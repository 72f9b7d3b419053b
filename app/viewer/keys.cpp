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
  void (*act_with_shift)(Viewer&);  // If that differs.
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

void ship_to_everyone(Viewer& v) {
  if (v.shipping && !v.shipping->keeps_the_file) v.ship(v.shipping->ordering);
}

void step_tab(Viewer& v, int way) {
  constexpr int tabs = static_cast<int>(PlotTab::studies) + 1;
  v.go_to_tab = static_cast<PlotTab>((static_cast<int>(v.go_to_tab.value_or(v.tab)) + tabs + way) % tabs);
}

void play_slower(Viewer& v) {
  v.playback.speed -= std::min<std::size_t>(v.playback.speed, 1);
}

void play_faster(Viewer& v) {
  v.playback.speed = std::min(v.playback.speed + 1, Playback::speeds.size() - 1);
}

void flip(bool& value) {
  value = !value;
}

// A key of 0 is only described here, and one without a name is described by the row before.
const std::vector<Binding> bindings{
    {0, "Drag", "Orbit"},
    {0, "Right or Shift drag", "Pan"},
    {0, "Wheel", "Zoom"},
    {GLFW_KEY_F, "F", "Fit the model", [](Viewer& v) { v.fit(); }},
    {GLFW_KEY_DOWN, "Down", "Next ordering", next_ordering},
    {GLFW_KEY_UP, "Up", "Previous ordering", previous_ordering},
    {0, "1 to 9", "That ordering in the table"},
    {GLFW_KEY_A, "A", "List all orderings", [](Viewer& v) { flip(v.preferences.all_orderings); }},
    {GLFW_KEY_V, "V", "Two orderings side by side", [](Viewer& v) { v.toggle_beside(); }},
    {GLFW_KEY_C, "C", "Next colour mode", next_color_mode},
    {GLFW_KEY_W, "W", "Wireframe", [](Viewer& v) { flip(v.preferences.wireframe); }},
    {GLFW_KEY_L, "L", "Order curve", [](Viewer& v) { flip(v.preferences.curve); }},
    {GLFW_KEY_SPACE, "Space", "Play the sequence", [](Viewer& v) { v.toggle_playing(); }},
    {GLFW_KEY_LEFT, "Left, Right", "One step", [](Viewer& v) { v.step(-1); },
     [](Viewer& v) { v.step_to_batch_end(-1); }},
    {GLFW_KEY_RIGHT, "With Shift", "To the end of a batch", [](Viewer& v) { v.step(1); },
     [](Viewer& v) { v.step_to_batch_end(1); }},
    {GLFW_KEY_HOME, "Home, End", "To the start, or the end", [](Viewer& v) { v.go_to_step(0); }},
    {GLFW_KEY_END, nullptr, nullptr, [](Viewer& v) { v.playback.go_to(1, 1); }},
    {GLFW_KEY_MINUS, "- and +", "Play slower, or faster", play_slower},
    {GLFW_KEY_KP_SUBTRACT, nullptr, nullptr, play_slower},
    {GLFW_KEY_EQUAL, nullptr, nullptr, play_faster},
    {GLFW_KEY_KP_ADD, nullptr, nullptr, play_faster},
    {GLFW_KEY_G, "G", "Follow the playback", [](Viewer& v) { v.toggle_following(); }},
    {GLFW_KEY_N, "N", "The next part alone", [](Viewer& v) { v.next_part(); }},
    {GLFW_KEY_PAGE_DOWN, "Page Down, Up", "Another tab", [](Viewer& v) { step_tab(v, 1); }},
    {GLFW_KEY_PAGE_UP, nullptr, nullptr, [](Viewer& v) { step_tab(v, -1); }},
    {GLFW_KEY_D, "D", "Tutte's drawing of a disc", [](Viewer& v) { v.toggle_tutte(); }},
    {GLFW_KEY_X, "X", "Cull, and freeze the eye", [](Viewer& v) { v.toggle_frozen_eye(); }},
    {GLFW_KEY_B, "B", "Benchmark all", [](Viewer& v) { v.benchmark_all(); }},
    {GLFW_KEY_T, "T", "Tune for this GPU", [](Viewer& v) { v.tune(); }},
    {0, "O", "Open a model"},
    {GLFW_KEY_R, "R", "Reload the model", [](Viewer& v) { v.reload(); }},
    {GLFW_KEY_S, "S", "Save in this order", [](Viewer& v) { v.pick_output(); }, ship_to_everyone},
    {0, "Shift+S", "Save the order to ship"},
    {GLFW_KEY_E, "E", "Export a report", [](Viewer& v) { v.pick_report(); }},
    {0, "H or F1", "This help"},
    {0, "Esc", "Close, cancel or dismiss"},
    {0, "Ctrl+Q", "Quit"},
};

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
    if (binding.key != key || binding.act == nullptr) continue;
    const bool shifted = (modifiers & GLFW_MOD_SHIFT) != 0 && binding.act_with_shift != nullptr;
    (shifted ? binding.act_with_shift : binding.act)(viewer);
  }
}

void draw_keys() {
  if (!ImGui::BeginTable("keys", 4, ImGuiTableFlags_SizingStretchProp)) return;
  std::vector<Binding> named = bindings;
  std::erase_if(named, [](const Binding& binding) { return binding.name == nullptr; });
  const std::size_t rows = (named.size() + 1) / 2;
  for (std::size_t i = 0; i < named.size(); ++i) {
    const Binding& binding = named[i / 2 + i % 2 * rows];
    ImGui::TableNextColumn();
    text(binding.name, accent_color);
    ImGui::TableNextColumn();
    text(binding.help);
  }
  ImGui::EndTable();
}

}  // namespace triorder::app
