#include "viewer/file_picker.hpp"

#include <imgui.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <utility>

#include "measure/subject.hpp"
#include "report/table.hpp"
#include "system/desktop.hpp"
#include "text/paths.hpp"
#include "text/text.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {

namespace fs = std::filesystem;

void FilePicker::open(Request request) {
  request_ = std::move(request);
  drives_ = drives();
  std::error_code fault;
  const fs::path folder = request_.start.parent_path();
  enter(fs::is_directory(folder, fault) ? folder : fs::current_path(fault));
  name_ = to_name(request_.start.filename());
  name_typed_ = name_active_ = false;
}

bool FilePicker::takes_keys() {
  focus_name_ = !name_active_;
  return name_active_;
}

void FilePicker::enter(const fs::path& folder) {
  std::error_code fault;
  folder_ = real_path(folder);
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

// A name to write that has no extension gets the suggestion's.
fs::path FilePicker::named_path() const {
  // GCC's library would put the current drive before the name of a network share.
  const bool on_share = !drives_.empty() && (name_.starts_with("\\\\") || name_.starts_with("//"));
  fs::path path = on_share ? to_path(name_) : folder_ / to_path(name_);
  std::error_code absent;
  if (request_.writes && !path.has_extension() && !fs::exists(path, absent))
    path += request_.start.extension();
  return path;
}

// Empty if the path will do.
std::string FilePicker::refusal(const fs::path& path) const {
  // ImGui puts U+FFFD for a character that its text field cannot hold, such as an emoji.
  if (name_typed_ && name_.find("\xEF\xBF\xBD") != std::string::npos) {
    return "This name has a character that cannot be typed here.";
  }
  if (std::error_code absent; request_.writes && !fs::is_directory(path.parent_path(), absent))
    return "There is no such folder.";
  try {
    if (request_.check) request_.check(to_name(path));
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

void FilePicker::accept() {
  focus_name_ = true;
  if (name_.empty()) return;
  const bool sample = is_sample(name_) && !request_.writes;
  const fs::path path = named_path();
  std::error_code fault;
  if (fs::is_directory(path, fault)) {
    name_.clear();
    return enter(path);
  }
  fault_ = refusal(path);
  if (!fault_.empty()) return;
  if (request_.writes && fs::exists(path, fault) && asked_to_replace_ != path) {
    asked_to_replace_ = path;
    fault_ = to_name(path.filename()) + " exists. Choose Replace to overwrite it.";
    return;
  }
  request_.chosen(sample ? name_ : to_name(path));
  close();
}

void FilePicker::draw_drives() {
  for (const fs::path& drive : drives_) {
    const bool fits = ImGui::GetItemRectMax().x + em(4) < ImGui::GetWindowPos().x + ImGui::GetWindowWidth();
    if (&drive != drives_.data() && fits) ImGui::SameLine();
    if (ImGui::Button(to_name(drive.root_name()).c_str())) enter(drive);
  }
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
  name_typed_ = false;
  if (!request_.writes && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) accept();
}

// Returns whether Enter was pressed.
bool FilePicker::draw_name() {
  // The field would also rewrite a name that was not edited, if it cannot hold one of its characters.
  std::string field = name_;
  bool edited = false;
  const auto note_edit = [](ImGuiInputTextCallbackData* data) {
    *static_cast<bool*>(data->UserData) = true;
    return 0;
  };
  ImGui::SetNextItemWidth(-1);
  // The whole name is selected whenever the field gets the keyboard, so that typing replaces it.
  const bool entered =
      ImGui::InputTextWithHint("##name", "A name, or a whole path", &field,
                               ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll |
                                   ImGuiInputTextFlags_CallbackEdit,
                               note_edit, &edited);
  name_typed_ = name_typed_ || edited;
  if (name_typed_) name_ = field;
  name_active_ = ImGui::IsItemActive();
  if (name_active_) focus_name_ = false;
  if (focus_name_ && !ImGui::IsAnyMouseDown()) ImGui::SetKeyboardFocusHere(-1);
  return entered;
}

void FilePicker::draw() {
  if (!begin_dialog(request_.title + "###files", is_open(), {em(42), em(30)})) return;
  draw_drives();
  wrapped_text(printable(to_name(folder_)), muted_color);
  ImGui::BeginChild("items",
                    {0, -2 * ImGui::GetFrameHeightWithSpacing() - 2 * ImGui::GetTextLineHeightWithSpacing()},
                    true);
  draw_items();
  ImGui::EndChild();
  bool accepted = draw_name();
  const float buttons = ImGui::GetCursorPosY() + 2 * ImGui::GetTextLineHeightWithSpacing();
  wrapped_text(printable(fault_), warning_color);
  ImGui::SetCursorPosY(std::max(buttons, ImGui::GetCursorPosY()));
  const bool replaces = !name_.empty() && asked_to_replace_ == named_path();
  accepted = main_button(replaces ? "Replace" : request_.writes ? "Save" : "Open") || accepted;
  ImGui::SameLine();
  if (ImGui::Button("Cancel")) close();
  ImGui::SameLine();
  if (ImGui::Checkbox("Show all files", &all_files_)) enter(folder_);
  if (accepted && is_open()) accept();
  ImGui::EndPopup();
}

}  // namespace triorder::app
