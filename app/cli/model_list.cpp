#include "cli/model_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "internal/files.hpp"
#include "measure/subject.hpp"
#include "text/paths.hpp"
#include "text/uri.hpp"

namespace triorder::app {
namespace {

namespace fs = std::filesystem;

class FolderSearch {
 public:
  FolderSearch(const fs::path& operand, const fs::path& skipped, ModelList& list)
      : operand_(operand), skipped_(skipped), list_(list) {}

  void search(const fs::path& folder, const fs::path& place, bool through_link) {
    const fs::path real = real_path(folder);
    searched_.insert(real);
    open_.push_back(real);
    for (const fs::directory_entry& entry : sorted_entries(folder)) {
      const fs::path name = entry.path().filename();
      std::error_code broken;
      if (entry.is_directory(broken)) {
        const bool link = is_link(entry.path());
        if (!to_name(name).starts_with('.') && may_enter(entry.path(), link, through_link))
          search(entry.path(), place / name, through_link || link);
        continue;
      }
      // macOS leaves a file "._NAME" beside each that it copies. A pipe would block for ever.
      if (format_of_extension(name) && !to_name(name).starts_with("._") && !entry.is_other(broken))
        list_.models.push_back({to_name(entry.path()), operand_, place / name});
    }
    open_.pop_back();
  }

 private:
  std::vector<fs::directory_entry> sorted_entries(const fs::path& folder) {
    std::vector<fs::directory_entry> entries;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      entries.push_back(*entry);
    }
    if (error) list_.errors.push_back(fmt::format("{}: cannot read: {}", to_name(folder), error.message()));
    std::sort(entries.begin(), entries.end());
    return entries;
  }

  // Behind one link, another leads only to new folders. Links among a few would else make countless paths.
  bool may_enter(const fs::path& folder, bool link, bool through_link) {
    if (!link) return real_path(folder) != skipped_;
    if (!skipped_.empty() && lies_within(folder, skipped_)) return false;
    const auto holds = [&](const fs::path& open) { return lies_within(open, folder); };
    const bool loops = std::any_of(open_.begin(), open_.end(), holds);
    if (!loops && !(through_link && searched_.contains(real_path(folder)))) return true;
    list_.notices.push_back(fmt::format(
        "{}: this link is not followed, because it leads back to what is searched", to_name(folder)));
    return false;
  }

  const fs::path& operand_;
  fs::path skipped_;
  ModelList& list_;
  std::set<fs::path> searched_;
  std::vector<fs::path> open_;  // The real folders on the way from the operand to the current one.
};

// "assets" for "assets/", and the folder's own name for ".".
fs::path folder_name(const fs::path& folder) {
  const fs::path name = (folder.has_filename() ? folder : folder.parent_path()).filename();
  return name == "." || name == ".." ? real_path(folder).filename() : name;
}

fs::path file_place(const std::string& name) {
  if (!is_sample(name)) return to_path(name).filename();
  std::string file = name + ".obj";
  std::replace(file.begin(), file.end(), ':', '-');
  return to_path(file).filename();
}

}  // namespace

std::vector<std::string> ModelList::names() const {
  std::vector<std::string> all;
  all.reserve(models.size());
  for (const ListedModel& model : models) all.push_back(model.name);
  return all;
}

ModelList list_models(const std::vector<std::string>& operands, const fs::path& skipped) {
  ModelList list;
  const fs::path real_skipped = skipped.empty() ? skipped : real_path(skipped);
  for (const std::string& name : operands) {
    const fs::path path = to_path(name);
    if (std::error_code absent; is_sample(name) || !fs::is_directory(path, absent)) {
      list.models.push_back({.name = name, .place = file_place(name)});
      continue;
    }
    list.has_folder = true;
    // A shell's "*" names the output folder too, from the second run on.
    if (operands.size() > 1 && real_path(path) == real_skipped) continue;
    const std::size_t before = list.models.size() + list.errors.size();
    const bool inside = !skipped.empty() && lies_within(path, skipped);
    FolderSearch(path, inside ? fs::path() : real_skipped, list)
        .search(path, operands.size() > 1 ? folder_name(path) : fs::path(), false);
    if (list.models.size() + list.errors.size() != before) continue;
    list.notices.push_back(name + ": the folder holds no model");
  }
  if (list.models.empty() && list.errors.empty()) {
    list.notices.clear();
    for (const std::string& name : operands) {
      list.errors.push_back(name + ": the folder holds no OBJ, PLY, OFF, STL, glTF, GLB or VRML file");
    }
  }
  return list;
}

}  // namespace triorder::app
