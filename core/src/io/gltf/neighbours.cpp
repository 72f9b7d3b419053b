#include "io/gltf/neighbours.hpp"

#include <algorithm>

#include "internal/named_files.hpp"
#include "io/gltf/gltf.hpp"
#include "text/uri.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;

constexpr int nearby_levels = 2;

void add_named_files(const fs::path& model, std::set<fs::path>& named) {
  for (const NamedFile& file : named_gltf_files(model)) named.insert(real_path(file.path));
}

void add_files(const fs::path& folder, int levels_below, std::set<fs::path>& files) {
  std::error_code error;
  for (fs::directory_iterator file(folder, error); !error && file != fs::directory_iterator();
       file.increment(error)) {
    if (std::error_code ignored; !file->is_directory(ignored)) {
      files.insert(file->path());
    } else if (levels_below > 0) {
      add_files(file->path(), levels_below - 1, files);
    }
  }
}

}  // namespace

const std::set<fs::path>& Neighbours::files() {
  if (files_) return *files_;
  fs::path folder = real_path(output_.parent_path());
  add_files(folder, nearby_levels, files_.emplace());
  for (int level = 0; level < nearby_levels && folder.has_relative_path(); ++level) {
    folder = folder.parent_path();
    add_files(folder, 0, *files_);
  }
  return *files_;
}

bool Neighbours::output_names(const fs::path& file) {
  if (!named_by_output_) add_named_files(output_, named_by_output_.emplace());
  return named_by_output_->contains(real_path(file));
}

bool Neighbours::other_gltf_names(const fs::path& file) {
  if (!named_by_others_) {
    named_by_others_.emplace();
    for (const fs::path& other : files()) {
      const std::optional<Format> format = format_of_extension(other);
      if ((format == Format::gltf || format == Format::glb) && real_path(other) != real_path(output_))
        add_named_files(other, *named_by_others_);
    }
  }
  return named_by_others_->contains(real_path(file));
}

bool Neighbours::other_format_names(const fs::path& file) {
  const std::string name = to_lower(display_path(file.filename()));
  return std::any_of(files().begin(), files().end(), [&](const fs::path& other) {
    const std::string extension = to_lower(display_path(other.extension()));
    if (!is_one_of(extension, {".mtl", ".wrl", ".vrml", ".ply", ".x3d", ".dae", ".fbx", ".usda"}))
      return false;
    // A PLY file names its texture in its header.
    std::string text = first_bytes(other, extension == ".ply" ? 1 << 16 : max_file_bytes);
    decode_text(text);
    return to_lower(to_utf8(text)).find(name) != std::string::npos;
  });
}

}  // namespace triorder
