#include "viewer/file_picker.hpp"

#include <imgui.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>
#include <utility>

#include "measure/subject.hpp"
#include "report/output_file.hpp"
#include "report/table.hpp"
#include "system/desktop.hpp"
#include "text/paths.hpp"
#include "text/text.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

namespace fs = std::filesystem;

// A field becomes active in one frame, and in the next it asks ImGui to route Enter and its other shortcuts
// to it.
constexpr int frames_to_take_keys = 2;

bool wants_built_in_dialog() {
  const char* const choice = std::getenv("TRIORDER_FILE_DIALOG");
  return choice != nullptr && std::string_view(choice) == "built-in";
}

}  // namespace

void FilePicker::open(Request request) {
  request_ = std::move(request);
  open_ = true;
  last_choice_.clear();
  drives_ = drives();
  std::error_code fault;
  const fs::path folder = request_.start.parent_path();
  set_name(to_name(request_.start.filename()));
  enter(fs::is_directory(folder, fault) ? folder : fs::current_path(fault));
  frames_in_name_ = 0;
  if (wants_built_in_dialog()) return;
  FileQuestion question{request_.title, request_.writes, folder_ / request_.start.filename(),
                        request_.extensions};
  // A dialog may give the suggested name the first extension of its filter.
  std::stable_partition(question.extensions.begin(), question.extensions.end(),
                        [&](const std::string& extension) {
                          return extension == to_lower(to_name(request_.start.extension()));
                        });
  system_dialog_ = open_system_file_dialog(question);
}

void FilePicker::close() {
  open_ = false;
  system_dialog_.reset();
}

void FilePicker::reopen(const std::string& path, const std::string& cause) {
  if (open_ || std::exchange(last_choice_, "") != path) return;
  open_ = focus_name_ = true;
  frames_in_name_ = 0;
  fault_ = cause;
}

bool FilePicker::takes_keys() {
  focus_name_ = frames_in_name_ == 0;
  return frames_in_name_ == frames_to_take_keys || system_dialog_;
}

// A name to write goes along, without any folders that were typed before it.
void FilePicker::enter(const fs::path& folder) {
  fault_ = list_.read(folder, all_files_ ? std::vector<std::string>() : request_.extensions);
  folder_ = list_.folder();
  name_ = request_.writes ? name_.substr(typed_folder().size()) : "";
  if (name_.empty()) set_name(to_name(request_.start.filename()));
  asked_to_replace_.clear();
  focus_name_ = scroll_to_mark_ = true;
}

void FilePicker::set_name(std::string name) {
  name_ = std::move(name);
  name_typed_ = false;
}

// The name up to its last slash.
std::string FilePicker::typed_folder() const {
  return name_.substr(0, name_.find_last_of(drives_.empty() ? "/" : "/\\") + 1);
}

void FilePicker::list_what_is_typed() {
  const fs::path folder = real_path(typed_path(folder_, typed_folder()));
  fault_.clear();
  if (folder != list_.folder())
    fault_ = list_.read(folder, all_files_ ? std::vector<std::string>() : request_.extensions);
  list_.filter(name_.substr(typed_folder().size()));
  // A new name matches nothing, and the user may yet want to choose its folder.
  if (request_.writes && list_.shown().empty()) list_.filter("");
  scroll_to_mark_ = true;
}

// A name to write that has no extension gets the suggestion's.
fs::path FilePicker::named_path() const {
  fs::path path = name_typed_ ? typed_path(folder_, name_) : folder_ / to_path(name_);
  std::error_code absent;
  if (request_.writes && !path.has_extension() && !fs::exists(path, absent) && path.has_filename())
    path += request_.start.extension();
  return path;
}

// Empty if the path will do.
std::string FilePicker::refusal(const fs::path& path) const {
  // ImGui puts U+FFFD for a character that its text field cannot hold, such as an emoji.
  if (name_typed_ && name_.find("\xEF\xBF\xBD") != std::string::npos) {
    return "This name has a character that cannot be typed here.";
  }
  std::error_code absent;
  if (!fs::is_directory(path.parent_path(), absent)) return "There is no such folder.";
  if (!request_.writes && !fs::exists(path, absent)) return "There is no such file.";
  // A file is replaced by way of a new one beside it.
  if (request_.writes && !fs::is_other(path, absent) && !takes_new_files(real_path(path).parent_path()))
    return "No file can be written in this folder.";
  try {
    if (request_.check) request_.check(to_name(path));
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

// Enters a folder of the list, or makes a file of it the name.
void FilePicker::take(FolderList::Item item) {
  if (item.folder) return enter(list_.folder() / to_path(item.name));
  folder_ = list_.folder();
  set_name(std::move(item.name));
}

void FilePicker::accept() {
  focus_name_ = true;
  std::error_code fault;
  const bool sample = name_typed_ && is_sample(name_) && !request_.writes;
  const bool only_match =
      !request_.writes && !sample && list_.shown().size() == 1 && !fs::exists(named_path(), fault);
  if ((list_.mark() && !sample) || only_match) {
    const FolderList::Item item = list_.shown()[list_.mark().value_or(0)];
    // What was typed to find a folder is no name to write.
    if (item.folder && name_typed_) name_.clear();
    take(item);
    if (item.folder) return;
  }
  if (name_.empty()) return;
  const fs::path path = named_path();
  if (fs::is_directory(path, fault)) {
    name_.clear();
    return enter(path);
  }
  fault_ = sample ? "" : refusal(path);
  if (!fault_.empty()) return;
  if (request_.writes && fs::exists(path, fault) && asked_to_replace_ != path) {
    asked_to_replace_ = path;
    fault_ = to_name(path.filename()) + " exists. Choose Replace to overwrite it.";
    return;
  }
  last_choice_ = sample ? name_ : to_name(path);
  close();
  request_.chosen(last_choice_);
}

// What the system's dialog has left unsettled stays open in the built-in one.
void FilePicker::take_answer(const FileAnswer& answer) {
  system_dialog_.reset();
  if (answer.kind == FileAnswer::cancelled) return close();
  if (answer.kind == FileAnswer::failed) return;
  enter(answer.path.parent_path());
  set_name(to_name(answer.path.filename()));
  // The system has asked about this name, but not about one with an extension added.
  asked_to_replace_ = folder_ / answer.path.filename();
  accept();
  if (asked_to_replace_.filename() == answer.path.filename()) asked_to_replace_.clear();
  last_choice_.clear();
}

void FilePicker::on_name_event(ImGuiInputTextCallbackData& field) {
  if (field.EventFlag == ImGuiInputTextFlags_CallbackEdit) {
    name_edited_ = true;
  } else if (field.EventFlag == ImGuiInputTextFlags_CallbackHistory) {
    list_.move_mark(field.EventKey == ImGuiKey_DownArrow ? 1 : -1);
    scroll_to_mark_ = true;
  } else if (!list_.shown().empty()) {
    const FolderList::Item& item = list_.shown()[list_.mark().value_or(0)];
    // Beside a new name to write, the list shows everything, and there is nothing to complete.
    const std::string typed = to_lower(name_.substr(typed_folder().size()));
    if (!list_.mark() && (typed.empty() || to_lower(item.name).find(typed) == std::string::npos)) return;
    const std::string completed = typed_folder() + item.name + (item.folder ? "/" : "");
    field.DeleteChars(0, field.BufTextLen);
    field.InsertChars(0, completed.c_str());
    name_edited_ = true;
  }
}

void FilePicker::draw_drives() {
  for (const fs::path& drive : drives_) {
    const bool fits = ImGui::GetItemRectMax().x + em(4) < ImGui::GetWindowPos().x + ImGui::GetWindowWidth();
    if (&drive != drives_.data() && fits) ImGui::SameLine();
    if (ImGui::Button(to_name(drive.root_name()).c_str())) enter(drive);
  }
}

void FilePicker::draw_items() {
  const std::vector<FolderList::Item>& items = list_.shown();
  if (std::exchange(scroll_to_mark_, false)) {
    const float top = static_cast<float>(list_.mark().value_or(0)) * ImGui::GetTextLineHeightWithSpacing();
    ImGui::SetScrollY(std::max(top - ImGui::GetWindowHeight() / 2, 0.0F));
  }
  if (items.empty()) text("No name here matches.", muted_color);
  std::optional<FolderList::Item> clicked;
  ImGuiListClipper clipper;
  clipper.Begin(static_cast<int>(items.size()));
  while (clipper.Step()) {
    for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
      const FolderList::Item& item = items[i];
      const bool marked = list_.mark() ? std::cmp_equal(*list_.mark(), i) : item.name == name_;
      ImGui::PushID(i);
      if (row_button(printable(item.name) + (item.folder ? "/" : ""), marked,
                     item.folder ? accent_color : text_color, ImGuiSelectableFlags_AllowDoubleClick)) {
        clicked = item;
      }
      ImGui::PopID();
    }
  }
  if (!clicked) return;
  list_.drop_mark();
  take(*clicked);
  if (!clicked->folder && !request_.writes && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) accept();
}

// Returns whether Enter was pressed.
bool FilePicker::draw_name() {
  // The field would also rewrite a name that was not edited, if it cannot hold one of its characters.
  std::string field = name_;
  const auto on_event = [](ImGuiInputTextCallbackData* data) {
    static_cast<FilePicker*>(data->UserData)->on_name_event(*data);
    return 0;
  };
  ImGui::SetNextItemWidth(-1);
  // The whole name is selected whenever the field gets the keyboard, so that typing replaces it.
  const bool entered = ImGui::InputTextWithHint(
      "##name", "A path, or part of a name. Up and Down choose, and Tab completes.", &field,
      ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll |
          ImGuiInputTextFlags_CallbackEdit | ImGuiInputTextFlags_CallbackHistory |
          ImGuiInputTextFlags_CallbackCompletion,
      on_event, this);
  if (std::exchange(name_edited_, false) || (name_typed_ && name_ != field)) {
    name_typed_ = true;
    name_ = field;
    list_what_is_typed();
  }
  frames_in_name_ = ImGui::IsItemActive() ? std::min(frames_in_name_ + 1, frames_to_take_keys) : 0;
  if (frames_in_name_ > 0) focus_name_ = false;
  if (focus_name_ && !ImGui::IsAnyMouseDown()) ImGui::SetKeyboardFocusHere(-1);
  return entered;
}

void FilePicker::draw_built_in() {
  if (!begin_dialog(request_.title + "###files", open_ && !system_dialog_, {em(42), em(30)})) return;
  draw_drives();
  wrapped_text(printable(to_name(list_.folder())), muted_color);
  const float fault_height = 3 * ImGui::GetTextLineHeightWithSpacing();
  ImGui::BeginChild("items", {0, -2 * ImGui::GetFrameHeightWithSpacing() - fault_height}, true);
  draw_items();
  ImGui::EndChild();
  bool accepted = draw_name();
  const float buttons = ImGui::GetCursorPosY() + fault_height;
  wrapped_text(printable(fault_), warning_color);
  ImGui::SetCursorPosY(std::max(buttons, ImGui::GetCursorPosY()));
  const bool replaces = !name_.empty() && asked_to_replace_ == named_path();
  accepted = main_button(replaces ? "Replace" : request_.writes ? "Save" : "Open") || accepted;
  ImGui::SameLine();
  if (ImGui::Button("Cancel")) close();
  ImGui::SameLine();
  if (ImGui::Checkbox("Show all files", &all_files_)) enter(list_.folder());
  if (accepted && open_) accept();
  ImGui::EndPopup();
}

// It keeps the window from changing what the choice is for.
void FilePicker::draw_waiting() {
  if (!begin_dialog(request_.title + "###waiting", system_dialog_ != nullptr, {em(24), 0})) return;
  wrapped_text("Choose the file in the dialog that has opened.");
  ImGui::Spacing();
  if (ImGui::Button("Cancel")) close();
  ImGui::SameLine();
  if (ImGui::Button("Choose it here instead")) system_dialog_.reset();
  ImGui::EndPopup();
}

void FilePicker::draw() {
  if (const std::optional<FileAnswer> answer = system_dialog_ ? system_dialog_->answer() : std::nullopt)
    take_answer(*answer);
  draw_waiting();
  draw_built_in();
}

}  // namespace triorder::app
