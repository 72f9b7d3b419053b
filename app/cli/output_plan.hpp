// Where optimize puts each model and, in the mirror of a folder, each file that the model names. It is
// settled before any is written, so that it does not depend on which model is done first.
#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/model_list.hpp"
#include "internal/files.hpp"
#include "internal/named_files.hpp"

namespace triorder::app {

struct Destination {
  std::filesystem::path path;
  std::string refusal;    ///< Why the model cannot be saved there, if it cannot.
  bool repeated = false;  ///< An earlier model is the same file, and goes to the same place.
  /// Its save chooses names for files by what is on disk, so it must wait for the models before it.
  bool in_turn = false;
  bool complete = true;                        ///< Each buffer and image of a glTF model keeps its place.
  std::vector<std::filesystem::path> assets;   ///< Where its materials and textures go.
  std::vector<std::filesystem::path> buffers;  ///< Likewise. A save writes these itself.
  std::vector<std::string> notices;
};

class OutputPlan {
 public:
  /// `format` is an extension, or empty for each model's own. Throws std::invalid_argument if `output` does
  /// not suit the models.
  OutputPlan(const ModelList& list, const std::string& output, const std::string& format);

  bool into_folder() const { return into_folder_; }
  const Destination& destination(std::size_t model) const { return destinations_[model]; }
  const SavePlan& save_plan() const { return save_plan_; }

  /// Copies those of a destination's assets or buffers that are out of date, and returns them. A file is
  /// copied once, and returned for every model that names it. Several threads may call it at once.
  std::vector<std::filesystem::path> update(const std::vector<std::filesystem::path>& files, bool dry_run);

 private:
  struct Copy {
    std::filesystem::path source;
    std::mutex lock;
    std::optional<bool> differed;
  };

  void place_models(const ModelList& list, const std::string& format);
  void place_named_files(const ModelList& list);
  std::string place_named_file(const ListedModel& model, const NamedFile& file, Destination& to);
  const std::string* foreign_user(const std::filesystem::path& file);

  std::filesystem::path output_;
  bool into_folder_ = false;
  std::vector<Destination> destinations_;
  SavePlan save_plan_;
  std::map<std::filesystem::path, Copy> copies_;

  // By real path.
  std::map<std::filesystem::path, std::string> owners_;  ///< The model that each file is, or is written for.
  std::set<std::filesystem::path> outputs_;
  /// What the output folder's other models name, with one of those models.
  std::optional<std::map<std::filesystem::path, std::string>> foreign_;
};

/// Returns whether `to` differs from `from`. Unless `dry_run`, it is then replaced, whole or not at all.
bool update_copy(const std::filesystem::path& from, const std::filesystem::path& to, bool dry_run);

}  // namespace triorder::app
