// The steps of save_model, for a caller that wants to measure what it writes.
#pragma once

#include "io/source.hpp"

namespace triorder {

/// The format in which `model` would be saved to `path`. Throws Error, naming the file, if there is none.
Format output_format(const Model& model, const std::filesystem::path& path);

struct PreparedSave {
  Output output;
  Mesh mesh;  ///< What loading the new file gives. Its order differs from the sequence's where a notice says
              ///< so.
  /// All that the save will change but the order, in the future tense: what to ask a user about beforehand.
  std::vector<std::string> changes;
  std::vector<std::filesystem::path> replaced;  ///< The files of `output` that exist.
  std::size_t welded_corners = 0;  ///< Those that have other attributes than in the model's file.
  bool overwrite_changed = false;  ///< As in SaveOptions.

  std::vector<std::optional<FileStamp>> stamps;  ///< For each file of `output`, of the one in its place.
  std::shared_ptr<FileWatch> watch;  ///< Set if the save replaces a file that the model was read from.
};

/// Makes the files in memory and reads them back, so that none is written that cannot be read.
PreparedSave prepare_save(const Model& model, const Sequence& sequence, const std::filesystem::path& path,
                          const SaveOptions& options, const SavePlan& plan = {});

/// The parts that a save in the model's own format would leave as they are. Throws Error if there is no such
/// save.
std::set<std::size_t> parts_left(const Model& model, const Sequence& sequence);

/// Writes the files. Throws ChangedOnDisk if one that it would replace has changed since the save was
/// prepared, or if it would replace a model that has changed since it was read.
void commit_save(const PreparedSave& prepared);

}  // namespace triorder
