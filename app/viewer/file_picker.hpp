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
  };

  void open(Request request);
  void close() { request_ = {}; }
  bool is_open() const { return request_.chosen != nullptr; }

  void draw();

 private:
  struct Item {
    std::string name;
    bool folder = false;
  };

  void enter(const std::filesystem::path& folder);
  void draw_items();
  void accept();

  Request request_;
  std::filesystem::path folder_;
  std::vector<Item> items_;
  std::string name_;
  std::string fault_;
  std::filesystem::path asked_to_replace_;
  bool all_files_ = false;
  bool focus_name_ = false;
};

}  // namespace triorder::app
