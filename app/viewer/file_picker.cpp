#include "viewer/file_picker.hpp"

#include <imgui.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <utility>

#include "measure/subject.hpp"
#include "report/table.hpp"
#include "text/text.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {

namespace fs = std::filesystem;

void FilePicker::open(Request request) {
  request_ = std::move(request);
  std::error_code fault;
  const fs::path folder = request_.start.parent_path();
  enter(fs::is_directory(folder, fault) ? folder : fs::current_path(fault));
  name_ = to_name(request_.start.filename());
}

void FilePicker::enter(const fs::path& folder) {
  std::error_code fault;
  folder_ = fs::weakly_canonical(fs::absolute(folder, fault), fault);
  items_.clear();
  for (fs::directory_iterator entry(folder_, fault); !fault && entry != fs::directory_iterator();
       entry.increment(fault)) {
    std::error_code broken_link;
    const Item item{to_name(entry->path().filename()), entry->is_directory(broken_link)};
    const std::vector<std::string>& wanted = request_.extensions;
    const bool fits =
        std::count(wanted.begin(), wanted.end(), to_lower(to_name(entry->path().extension()))) != 0;
    if (all_files_ || (!item.name.starts_with('.') && (item.folder || fits))) items_.push_back(item);
  }
  std::sort(items_.begin(), items_.end(), [](const Item& a, const Item& b) {
    return std::pair(!a.folder, to_lower(a.name)) < std::pair(!b.folder, to_lower(b.name));
  });
  if (folder_.has_relative_path()) items_.insert(items_.begin(), {"..", true});
  fault_ = fault ? "This folder cannot be read: " + fault.message() : "";
  asked_to_replace_.clear();
  focus_name_ = true;
}

void FilePicker::accept() {
  focus_name_ = true;
  if (name_.empty()) return;
  const bool sample = is_sample(name_) && !request_.writes;
  const fs::path path = folder_ / to_path(name_);
  std::error_code fault;
  if (fs::is_directory(path, fault)) {
    name_.clear();
    return enter(path);
  }
  if (request_.writes && fs::exists(path, fault) && asked_to_replace_ != path) {
    asked_to_replace_ = path;
    fault_ = "This file exists. Choose Replace to overwrite it.";
    return;
  }
  request_.chosen(sample ? name_ : to_name(path));
  close();
}

void FilePicker::draw_items() {
  std::optional<Item> clicked;
  ImGuiListClipper clipper;
  clipper.Begin(static_cast<int>(items_.size()));
  while (clipper.Step()) {
    for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
      const Item& item = items_[i];
      ImGui::PushID(i);
      if (row_button(printable(item.name) + (item.folder ? "/" : ""), item.name == name_,
                     item.folder ? accent_color : text_color, ImGuiSelectableFlags_AllowDoubleClick)) {
        clicked = item;
      }
      ImGui::PopID();
    }
  }
  if (!clicked) return;
  if (clicked->folder) {
    ImGui::SetScrollY(0);
    return enter(folder_ / to_path(clicked->name));
  }
  name_ = clicked->name;
  if (!request_.writes && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) accept();
}

void FilePicker::draw() {
  if (!begin_dialog(request_.title + "###files", is_open(), {em(42), em(30)})) return;
  wrapped_text(printable(to_name(folder_)), muted_color);
  ImGui::BeginChild(
      "items", {0, -2 * ImGui::GetFrameHeightWithSpacing() - ImGui::GetTextLineHeightWithSpacing()}, true);
  draw_items();
  ImGui::EndChild();
  if (std::exchange(focus_name_, false)) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-1);
  bool accepted = ImGui::InputTextWithHint("##name", "A name, or a whole path", &name_,
                                           ImGuiInputTextFlags_EnterReturnsTrue);
  text(fault_, warning_color);
  const bool replaces = asked_to_replace_ == folder_ / to_path(name_);
  accepted = main_button(replaces ? "Replace" : request_.writes ? "Save" : "Open") || accepted;
  ImGui::SameLine();
  if (ImGui::Button("Cancel")) close();
  ImGui::SameLine();
  if (ImGui::Checkbox("Show all files", &all_files_)) enter(folder_);
  if (accepted && is_open()) accept();
  ImGui::EndPopup();
}

}  // namespace triorder::app
