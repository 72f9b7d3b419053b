// Puts a changed glTF model into files. Its JSON is edited as text, so that all else in it stays byte for
// byte. Unless the model replaces itself, no file that it reads is touched, nor one that may be another
// model's.
#include <fmt/core.h>

#include "io/gltf/gltf.hpp"
#include "text/bytes.hpp"
#include "text/uri.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;

// Whether anything has this name, be it a broken link.
bool is_taken(const fs::path& path) {
  std::error_code error;
  return exists(symlink_status(path, error));
}

bool holds(const fs::path& path, std::string_view bytes) {
  std::error_code error;
  return is_regular_file(path, error) && file_size(path, error) == bytes.size() && read_file(path) == bytes;
}

bool mentions(const fs::path& model, std::string_view value) {
  if (std::error_code error; !is_regular_file(model, error)) return false;
  try {
    std::string text = read_file(model);
    decode_text(text);
    return text.find(value) != std::string::npos;
  } catch (const Error&) {
    return false;
  }
}

class FileWriter {
 public:
  FileWriter(const GltfSource& source, GltfChanges changes, const fs::path& path, Output& output)
      : source_(source),
        changes_(std::move(changes)),
        path_(path),
        output_(output),
        from_(real_path(source.path.parent_path())),
        to_(real_path(path.parent_path())),
        in_place_(real_path(path) == real_path(source.path)),
        reserved_{real_path(path), real_path(source.path)} {
    for (const GltfStorage& storage : source.storages) {
      if (!storage.path.empty()) reserved_.insert(real_path(storage.path));
    }
  }

  void write() {
    Splice splice(source_.json);
    for (const GltfMember& member : source_.members) {
      std::optional<std::string> value;
      if (member.key != "uri") {
        const auto range = changes_.ranges.find(member.item);
        if (range != changes_.ranges.end())
          value = fmt::format("[{}]", range->second[member.key == "max" ? 1 : 0]);
      } else if (member.section == "buffers" && member.item < source_.buffers.size()) {
        value = buffer_uri(member, source_.buffers[member.item].storage);
      } else if (!member.uri.empty() && from_ != to_ && !in_place_) {
        value = asset_uri(member.uri);
      }
      if (value) splice.replace(member.value) += *value;
    }
    if (pointed_back_ != 0) {
      output_.notices.push_back(fmt::format(
          "the output points to {} in the old place, outside the model's folder or with a name that "
          "is taken in the new one",
          count_of(pointed_back_, "image")));
    }
    output_.files.push_back({path_, assemble(splice.finish())});
  }

 private:
  const std::string& bytes_of(Index storage) const {
    const auto changed = changes_.storages.find(storage);
    return changed == changes_.storages.end() ? source_.storages[storage].bytes : changed->second;
  }

  static std::string quoted(const fs::path& relative) { return '"' + path_to_uri(relative) + '"'; }

  // The new JSON value, if it differs.
  std::optional<std::string> buffer_uri(const GltfMember& member, Index storage) {
    const fs::path& old = source_.storages[storage].path;
    if (old.empty()) {
      if (bytes_of(storage) == source_.storages[storage].bytes) return std::nullopt;
      const std::size_t comma = member.value.find(',');
      const std::string_view head = comma == std::string_view::npos
                                        ? "\"data:application/octet-stream;base64,"
                                        : member.value.substr(0, comma + 1);
      return fmt::format("{}{}\"", head, encode_base64(bytes_of(storage)));
    }
    const auto [place, added] = buffer_paths_.try_emplace(storage);
    if (added) {
      place->second = in_place_ && !is_shared(member.value) ? old : to_ / buffer_name(member, old);
      if (!holds(place->second, bytes_of(storage)))
        output_.files.push_back({place->second, bytes_of(storage)});
    }
    if (place->second == old || resolve_uri(member.uri, to_) == place->second) return std::nullopt;
    return quoted(place->second.lexically_relative(to_));
  }

  // The buffer keeps its name where that is free, and else takes the output's.
  fs::path buffer_name(const GltfMember& member, const fs::path& old) {
    fs::path name = old.lexically_relative(from_);
    if (from_ != to_ && lies_within(old, from_) && reserve(name, member.value)) return name;
    for (int n = 1;; ++n) {
      name = path_.stem() += n == 1 ? ".bin" : fmt::format("-{}.bin", n);
      if (reserve(name, quoted(name))) return name;
    }
  }

  // A file that exists may be replaced only if the output that is being replaced names it, and it alone.
  bool reserve(const fs::path& name, std::string_view value) {
    if (!lies_within(to_ / name, to_) || !reserved_.insert(real_path(to_ / name)).second) return false;
    return !is_taken(to_ / name) || (mentions(path_, value) && !is_shared(value));
  }

  // Whether another model beside the output has this URI, as variants of one model often do.
  bool is_shared(std::string_view value) const {
    std::error_code error;
    for (fs::directory_iterator file(to_, error); !error && file != fs::directory_iterator();
         file.increment(error)) {
      const fs::path& other = file->path();
      if (format_of_extension(other) == Format::gltf && mentions(other, value) &&
          real_path(other) != real_path(path_)) {
        return true;
      }
    }
    return false;
  }

  // An image is copied along, so that the new folder is complete.
  std::optional<std::string> asset_uri(const std::string& uri) {
    const std::optional<fs::path> old = resolve_uri(uri, from_);
    if (!old || is_data_uri(uri) || utf8_path(uri).has_root_directory()) return std::nullopt;
    const auto [place, added] = asset_uris_.try_emplace(*old);
    if (!added) return place->second;
    if (std::error_code error; !is_regular_file(*old, error)) {
      output_.notices.push_back(fmt::format("the image {} is missing, so it was not copied", quote(uri)));
      return std::nullopt;
    }
    const fs::path copy = to_ / old->lexically_relative(from_);
    if (lies_within(*old, from_) && lies_within(copy, to_)) {
      std::string bytes = read_file(*old);
      if (holds(copy, bytes)) return std::nullopt;
      if (!is_taken(copy) && reserved_.insert(real_path(copy)).second) {
        output_.files.push_back({copy, std::move(bytes)});
        return std::nullopt;
      }
    }
    ++pointed_back_;
    return place->second = quoted(real_path(*old).lexically_relative(to_));
  }

  std::string assemble(std::string json) const {
    if (source_.glb_header.empty()) {
      encode_text(json, source_.encoding);
      return json;
    }
    while (json.size() % 4 != source_.json.size() % 4) json += ' ';
    std::string bytes = source_.glb_header;
    const std::size_t length = read_little(bytes, 8) + json.size() - source_.json.size();
    write_little(bytes, 8, length);
    write_little(bytes, 12, json.size());
    bytes += json;
    bytes += bytes_of(0);
    return bytes;
  }

  const GltfSource& source_;
  GltfChanges changes_;
  const fs::path& path_;
  Output& output_;
  fs::path from_;  // The two folders.
  fs::path to_;
  bool in_place_;
  std::set<fs::path> reserved_;
  std::map<Index, fs::path> buffer_paths_;  // By storage.
  std::map<fs::path, std::optional<std::string>> asset_uris_;
  std::size_t pointed_back_ = 0;
};

}  // namespace

void write_gltf_files(const GltfSource& source, GltfChanges changes, const fs::path& path, Output& output) {
  FileWriter(source, std::move(changes), path, output).write();
}

}  // namespace triorder
