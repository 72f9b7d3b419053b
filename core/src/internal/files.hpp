// Model formats, and the steps of save_model for a caller that wants to measure or ask about what it writes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "text/safe_write.hpp"
#include "triorder/io.hpp"

namespace triorder {

enum class Format { obj, ply, off, stl, gltf, glb, vrml };

/// The format that a path's extension names, in any case.
std::optional<Format> format_of_extension(const std::filesystem::path& path);

/// The format that the bytes show, else the one that the extension names.
/// Throws Error if there is none, or if they show one that is not read.
Format detect_format(std::string_view bytes, const std::filesystem::path& path);

/// That of the model's file. Nothing for a model without one.
std::optional<Format> source_format(const Model& model);

/// The absolute path of the model's file. Empty for a model without one.
std::filesystem::path source_path(const Model& model);

/// Whether loading merged vertices of the model's file.
bool is_welded(const Model& model);

/// Whether dedupe() can tell all the attributes of the model's file.
bool can_dedupe(const Model& model);

/// Empty, or why the model's file takes another order only under another name, where it loses its
/// compression.
std::string order_obstacle(const Model& model);

/// The file is sound, but holds points, lines or an animation at most.
class NoTriangles : public Error {
 public:
  using Error::Error;
};

/// What a caller that saves a tree of models has settled for all of them. Paths are real.
struct SavePlan {
  /// The places of the files that models name, each with the file that belongs there. A model's name for such
  /// a file stays. A save writes the buffers among them, and the caller copies the rest. Nothing else goes
  /// there.
  std::map<std::filesystem::path, std::filesystem::path> sources;
  std::set<std::filesystem::path> shared;  ///< The places of buffers that several models name.
  bool skip_unchanged = false;             ///< Leave out each file that already holds the new bytes.
};

struct Output {
  std::vector<OutputFile> files;  ///< The model's own file is the last.
  std::vector<std::string> notices;
  std::set<std::size_t> left;        ///< The parts that keep their order, whatever the sequence.
  std::size_t blended = 0;           ///< How many of those SaveOptions::reorder_blended would let go.
  std::size_t unindexed = 0;         ///< How many of them dedupe() would.
  bool kept_draco = false;           ///< Some of them are compressed with Draco.
  std::vector<std::string> changes;  ///< For PreparedSave::changes.
};

/// What can be learnt of a file without reading it.
struct FileStamp {
  std::uintmax_t size = 0;
  std::int64_t time = 0;

  bool operator==(const FileStamp&) const = default;
};

/// Nothing unless `path` leads to a regular file.
std::optional<FileStamp> stamp_of(const std::filesystem::path& path);

class FileWatch;

/// The format in which `model` would be saved to `path`. Throws Error, naming the file, if there is none.
Format output_format(const Model& model, const std::filesystem::path& path);

struct PreparedSave {
  Output output;
  Mesh mesh;  ///< What loading the new file gives. Its order differs from the sequence's where a notice says
              ///< so.
  /// All that the save will change but the order, in the future tense: what to ask a user about beforehand.
  std::vector<std::string> changes;
  std::vector<std::filesystem::path> replaced;  ///< The files of `output` that exist.
  std::size_t welded_corners = 0;   ///< Those that have other attributes than in the model's file.
  std::size_t merged_vertices = 0;  ///< Those of Model::merged_vertices that the file merges too.
  bool overwrite_changed = false;   ///< As in SaveOptions.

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
