// What the built-in file dialog lists: the entries of a folder that match what has been typed.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace triorder::app {

/// The path that a typed name means in `folder`. A first step of ~ is the user's home.
std::filesystem::path typed_path(const std::filesystem::path& folder, const std::string& typed);

class FolderList {
 public:
  struct Item {
    std::string name;
    bool folder = false;
  };

  /// Takes folders and the files with these extensions, or with none given, everything, hidden or not.
  /// Returns why it could not, if so.
  std::string read(const std::filesystem::path& folder, const std::vector<std::string>& extensions);

  /// Shows only the names that hold `text`, in any case, and first those that begin with it.
  void filter(const std::string& text);

  /// Moves the mark by a row, down for 1 and up for -1.
  void move_mark(int way);
  void drop_mark() { mark_.reset(); }

  const std::filesystem::path& folder() const { return folder_; }
  const std::vector<Item>& shown() const { return shown_; }
  std::optional<std::size_t> mark() const { return mark_; }

 private:
  std::filesystem::path folder_;
  std::vector<Item> items_;  ///< Folders first, then by name.
  std::vector<Item> shown_;
  std::optional<std::size_t> mark_;
};

}  // namespace triorder::app
