// Chooses a file to read or to write: in the system's dialog, or else in one that is built in.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "system/file_dialog.hpp"
#include "viewer/folder_list.hpp"

struct ImGuiInputTextCallbackData;

namespace triorder::app {

class FilePicker {
 public:
  struct Request {
    // As in a FileQuestion.
    std::string title;
    bool writes = false;
    std::filesystem::path start;
    std::vector<std::string> extensions;

    std::function<void(const std::string&)> chosen;
    /// Optional. It throws to refuse a path, and the built-in dialog shows the message.
    std::function<void(const std::string&)> check;
  };

  void open(Request request);
  void close();
  bool is_open() const { return open_; }
  bool is_writing() const { return open_ && request_.writes; }

  /// The built-in dialog comes back as it was, with the cause, if `path` was its last choice.
  void reopen(const std::string& path, const std::string& cause);

  /// Whether a key would reach the name's field now, where there is one. If not, it will within a few frames.
  bool takes_keys();

  void draw();

 private:
  void enter(const std::filesystem::path& folder);
  void list_what_is_typed();
  void set_name(std::string name);
  std::string typed_folder() const;
  std::filesystem::path named_path() const;
  std::string refusal(const std::filesystem::path& path) const;
  void take(FolderList::Item item);
  void accept();
  void take_answer(const FileAnswer& answer);

  void on_name_event(ImGuiInputTextCallbackData& field);
  void draw_drives();
  void draw_items();
  bool draw_name();
  void draw_built_in();
  void draw_waiting();

  Request request_;
  bool open_ = false;
  std::unique_ptr<SystemFileDialog> system_dialog_;
  std::string last_choice_;  ///< Of the built-in dialog.

  std::vector<std::filesystem::path> drives_;
  std::filesystem::path folder_;  ///< Where the name counts from. A typed path may have another one listed.
  FolderList list_;
  std::string name_;
  bool name_typed_ = false;  ///< Otherwise it is the suggestion, or taken from the list.
  std::string fault_;
  std::filesystem::path asked_to_replace_;
  bool all_files_ = false;
  bool focus_name_ = false;
  int frames_in_name_ = 0;    ///< For which its field has been active, up to those that it needs.
  bool name_edited_ = false;  ///< In this frame.
  bool scroll_to_mark_ = false;
};

}  // namespace triorder::app
