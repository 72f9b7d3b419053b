#include "viewer/folder_list.hpp"

#include <algorithm>
#include <utility>

#include "measure/subject.hpp"
#include "system/desktop.hpp"
#include "text/paths.hpp"
#include "text/text.hpp"

namespace triorder::app {

namespace fs = std::filesystem;

fs::path typed_path(const fs::path& folder, const std::string& typed) {
  const bool on_windows = fs::path::preferred_separator != '/';
  // GCC's library would put the current drive before the name of a network share.
  if (on_windows && (typed.starts_with("\\\\") || typed.starts_with("//"))) return to_path(typed);
  const bool at_home = typed == "~" || typed.starts_with("~/") || (on_windows && typed.starts_with("~\\"));
  const fs::path home = at_home ? home_folder() : "";
  if (home.empty()) return folder / to_path(typed);
  return home / to_path(typed.substr(1)).relative_path();
}

std::string FolderList::read(const fs::path& folder, const std::vector<std::string>& extensions) {
  std::error_code fault;
  folder_ = real_path(folder);
  items_.clear();
  for (fs::directory_iterator entry(folder_, fault); !fault && entry != fs::directory_iterator();
       entry.increment(fault)) {
    std::error_code broken_link;
    const Item item{to_name(entry->path().filename()), entry->is_directory(broken_link)};
    const bool fits = std::ranges::count(extensions, to_lower(to_name(entry->path().extension()))) != 0;
    if (extensions.empty() || (!item.name.starts_with('.') && (item.folder || fits))) items_.push_back(item);
  }
  std::sort(items_.begin(), items_.end(), [](const Item& a, const Item& b) {
    return std::pair(!a.folder, to_lower(a.name)) < std::pair(!b.folder, to_lower(b.name));
  });
  if (folder_.has_relative_path()) items_.insert(items_.begin(), {"..", true});
  filter("");
  return fault ? "This folder cannot be read: " + fault.message() : "";
}

void FolderList::filter(const std::string& text) {
  const std::string wanted = to_lower(text);
  std::vector<Item> further;
  shown_.clear();
  for (const Item& item : items_) {
    const std::size_t place = to_lower(item.name).find(wanted);
    if (place != std::string::npos) (place == 0 ? shown_ : further).push_back(item);
  }
  shown_.insert(shown_.end(), further.begin(), further.end());
  mark_.reset();
}

void FolderList::move_mark(int way) {
  if (shown_.empty()) return;
  const std::size_t last = shown_.size() - 1;
  if (!mark_) {
    mark_ = way > 0 ? 0 : last;
  } else if (*mark_ != (way > 0 ? last : 0)) {
    *mark_ += way;
  }
}

}  // namespace triorder::app
