// A dialog that chooses a file to read or to write.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace triorder::app {

class FilePicker {
 public:
  struct Request {
    std::string title;
    bool writes = false;                  ///< Asks before choosing a file that exists.
    std::filesystem::path start;          ///< A folder, and perhaps a name in it to suggest.
    std::vector<std::string> extensions;  ///< In lower case, with the dot. Other files are listed on request.
    std::function<void(const std::string&)> chosen;
    /// Optional. It throws to refuse a path, and the dialog stays open with the message.
    std::function<void(const std::string&)> check;
  };

  void open(Request request);
  void close() { request_ = {}; }
  bool is_open() const { return request_.chosen != nullptr; }

  /// Whether a key would reach the name's field now. If not, it will within a few frames.
  bool takes_keys();

  void draw();

 private:
  struct Item {
    std::string name;
    bool folder = false;
  };

  void enter(const std::filesystem::path& folder);
  void draw_drives();
  void draw_items();
  bool draw_name();
  std::filesystem::path named_path() const;
  std::string refusal(const std::filesystem::path& path) const;
  void accept();

  Request request_;
  std::vector<std::filesystem::path> drives_;
  std::filesystem::path folder_;
  std::vector<Item> items_;
  std::string name_;
  bool name_typed_ = false;  ///< Otherwise it is the suggestion, or a click in the list.
  std::string fault_;
  std::filesystem::path asked_to_replace_;
  bool all_files_ = false;
  bool focus_name_ = false;
  bool name_active_ = false;
};

}  // namespace triorder::app
