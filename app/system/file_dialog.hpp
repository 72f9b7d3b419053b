// The desktop's own dialog for choosing a file. It runs beside the program, which goes on drawing.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace triorder::app {

struct FileQuestion {
  std::string title;
  bool writes = false;                  ///< Asks before choosing a file that exists.
  std::filesystem::path start;          ///< A folder, and perhaps a name in it to suggest.
  std::vector<std::string> extensions;  ///< In lower case, with the dot. Other files are listed on request.
};

struct FileAnswer {
  enum Kind { chosen, cancelled, failed };
  Kind kind = failed;
  std::filesystem::path path;
};

/// Destroying it closes the dialog.
class SystemFileDialog {
 public:
  virtual ~SystemFileDialog() = default;

  /// Nothing while the dialog is open. It does not wait, and is not called again after an answer.
  virtual std::optional<FileAnswer> answer() = 0;
};

/// Null if the system has none. `question.start` is absolute. Call it on the window's thread.
std::unique_ptr<SystemFileDialog> open_system_file_dialog(const FileQuestion& question);

}  // namespace triorder::app
