// Which files the models round a glTF output name. A file may be replaced only if no other model needs it.
#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>

namespace triorder {

/// Reads the folder when it is first asked.
class Neighbours {
 public:
  explicit Neighbours(std::filesystem::path output) : output_(std::move(output)) {}

  /// Whether the model that the output will replace names the file.
  bool output_names(const std::filesystem::path& file);

  /// Whether another glTF or GLB model names the file: one in the output's folder, or up to two levels above
  /// or below it.
  bool other_gltf_names(const std::filesystem::path& file);

  /// Whether a material file or a model of another format there holds the file's name.
  bool other_format_names(const std::filesystem::path& file);

 private:
  const std::set<std::filesystem::path>& files();

  std::filesystem::path output_;
  std::optional<std::set<std::filesystem::path>> files_;
  std::optional<std::set<std::filesystem::path>> named_by_output_;
  std::optional<std::set<std::filesystem::path>> named_by_others_;
};

}  // namespace triorder
