// The files that a model needs beside its own: buffers, materials and textures.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace triorder {

struct NamedFile {
  std::filesystem::path path;      ///< It may not exist.
  std::filesystem::path relative;  ///< From the model's folder. For a glTF model, as relative_file gives it.
  bool buffer = false;             ///< Of a glTF model, so a save may change it.
};

/// Each once. It parses no geometry, and finds none for a file that cannot be read.
std::vector<NamedFile> named_files(const std::filesystem::path& model);

/// The same for a glTF or GLB model, and none for any other, which it does not read.
std::vector<NamedFile> named_gltf_files(const std::filesystem::path& model);

/// The file that a URI names, from `folder`. Empty unless the URI would work in a copy of the tree as well:
/// it is absolute, or enters a folder only to leave it.
std::filesystem::path relative_file(std::string_view uri, const std::filesystem::path& folder);

/// By its extension.
bool is_image_name(const std::filesystem::path& path);

/// At most `limit` bytes of a regular file; none if it cannot be read.
std::string first_bytes(const std::filesystem::path& path, std::uintmax_t limit);

/// Whether this is a regular file of just these bytes.
bool holds_bytes(const std::filesystem::path& path, std::string_view bytes);

}  // namespace triorder
