// Puts a changed glTF model into files. Its JSON is edited as text, so that all else in it stays byte for
// byte. Unless the model replaces itself, no file that it reads is touched, nor one that may be another
// model's.
#include <fmt/format.h>

#include <algorithm>

#include "internal/named_files.hpp"
#include "io/gltf/gltf.hpp"
#include "io/gltf/neighbours.hpp"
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

class FileWriter {
 public:
  FileWriter(const GltfSource& source, GltfChanges changes, const fs::path& path, const SavePlan& plan,
             Output& output)
      : source_(source),
        changes_(std::move(changes)),
        path_(path),
        plan_(plan),
        output_(output),
        from_(real_path(source.path.parent_path())),
        to_(real_path(path.parent_path())),
        in_place_(real_path(path) == real_path(source.path)),
        reserved_{real_path(path), real_path(source.path)},
        neighbours_(path) {
    for (const GltfMember& member : source.members) {
      if (member.uri.empty()) continue;
      if (const std::optional<fs::path> file = resolve_uri(member.uri, from_))
        reserved_.insert(real_path(*file));
    }
  }

  std::array<std::size_t, 2> write() {
    Splice splice(changes_.json);
    for (const GltfMember& member : find_uri_members(changes_.json)) {
      std::optional<std::string> value;
      if (member.section == "buffers" && member.item < source_.buffers.size() &&
          source_.buffers[member.item].storage != no_index) {
        value = buffer_uri(member, source_.buffers[member.item].storage);
      } else if (!member.uri.empty() && from_ != to_ && !in_place_ && planned_place(member.uri).empty()) {
        value = asset_uri(member.uri);
      }
      if (value) splice.replace(member.value) += *value;
    }
    output_.files.push_back({path_, assemble(splice.finish())});
    std::array sizes = {source_.file_size, output_.files.back().bytes.size()};
    for (const auto& [storage, place] : buffer_paths_) {
      sizes[0] += source_.storages[storage].bytes.size();
      sizes[1] += bytes_of(storage).size();
    }
    return sizes;
  }

 private:
  const std::string& bytes_of(Index storage) const {
    const auto changed = changes_.storages.find(storage);
    return changed == changes_.storages.end() ? source_.storages[storage].bytes : changed->second;
  }

  static std::string quoted(const fs::path& relative) { return '"' + path_to_uri(relative) + '"'; }

  // Where the plan has the file that a URI names, if the URI leads there from the new folder. Else empty.
  fs::path planned_place(const std::string& uri) const {
    const fs::path relative = plan_.sources.empty() ? fs::path() : relative_file(uri, from_);
    if (relative.empty()) return {};
    const auto found = plan_.sources.find(real_path(to_ / relative));
    return found != plan_.sources.end() && found->second == real_path(from_ / relative) ? found->first
                                                                                        : fs::path();
  }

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
    const fs::path planned = planned_place(member.uri);
    const auto [place, added] = buffer_paths_.try_emplace(storage);
    if (added && !planned.empty() && !plan_.shared.contains(planned)) {
      place->second = planned;
      output_.files.push_back({planned, bytes_of(storage)});
    } else if (added) {
      const bool stays = in_place_ && (bytes_of(storage) == source_.storages[storage].bytes ||
                                       (planned.empty() && !neighbours_.other_gltf_names(old)));
      place->second = stays ? old : to_ / buffer_name(old);
      if (!holds_bytes(place->second, bytes_of(storage)))
        output_.files.push_back({place->second, bytes_of(storage)});
    }
    if (place->second == old || place->second == planned || resolve_uri(member.uri, to_) == place->second)
      return std::nullopt;
    return quoted(place->second.lexically_relative(to_));
  }

  // The buffer keeps its name where that is free, and else takes the output's.
  fs::path buffer_name(const fs::path& old) {
    fs::path name = old.lexically_relative(from_);
    if (from_ != to_ && lies_within(old, from_) && reserve(name)) return name;
    for (int n = 1;; ++n) {
      name = path_.stem() += n == 1 ? ".bin" : fmt::format("-{}.bin", n);
      if (reserve(name)) return name;
    }
  }

  // A file that exists may be replaced only if the output that is being replaced names it, and it alone.
  bool reserve(const fs::path& name) {
    const fs::path file = to_ / name;
    if (!lies_within(file, to_) || reserved_.contains(real_path(file)) ||
        plan_.sources.contains(real_path(file)))
      return false;
    if (is_taken(file) &&
        (!stamp_of(file) || !neighbours_.output_names(file) || neighbours_.other_gltf_names(file)))
      return false;
    return reserved_.insert(real_path(file)).second;
  }

  // Whether the image can have this name in the new folder. If so, it is there once the output is written.
  bool place_image(const fs::path& name, std::string& bytes) {
    const fs::path file = to_ / name;
    if (!lies_within(file, to_)) return false;
    const auto is_written = [&](const OutputFile& other) { return real_path(other.path) == real_path(file); };
    if (holds_bytes(file, bytes) && std::none_of(output_.files.begin(), output_.files.end(), is_written)) {
      reserved_.insert(real_path(file));
      return true;
    }
    if ((is_taken(file) && neighbours_.other_format_names(file)) || !reserve(name)) return false;
    output_.files.push_back({file, std::move(bytes)});
    return true;
  }

  // The image keeps its place in the model's folder where that is free, and else takes the output's name too.
  fs::path copy_image(const fs::path& old) {
    std::string bytes = read_file(old);
    fs::path name = old.lexically_normal().lexically_relative(from_);
    if (name.empty() || *name.begin() == "..") name = old.filename();
    for (int n = 1; !place_image(name, bytes); ++n) {
      name = path_.stem() += n == 1 ? "-" : fmt::format("-{}-", n);
      name += old.filename();
    }
    return name;
  }

  // An image is copied along, so that the new folder stands alone.
  std::optional<std::string> asset_uri(const std::string& uri) {
    const std::optional<fs::path> old = resolve_uri(uri, from_);
    if (!old || is_data_uri(uri)) return std::nullopt;
    const auto [place, added] = asset_names_.try_emplace(old->lexically_normal());
    if (added) place->second = asset_name(uri, *old);
    const fs::path& name = place->second;
    const fs::path written = old->lexically_relative(from_);
    const bool stays =
        written == name || (written.lexically_normal() == name && uri.find("..") == std::string::npos);
    if (name.empty() || (stays && !utf8_path(uri).has_root_directory())) return std::nullopt;
    return quoted(name);
  }

  // From the new folder. Empty if there is no such file.
  fs::path asset_name(const std::string& uri, const fs::path& old) {
    if (!stamp_of(old)) {
      output_.notices.push_back(fmt::format("the image {} is missing, so it was not copied", quote(uri)));
      return {};
    }
    if (lies_within(old, from_)) return copy_image(old);
    // A model from a stranger must not carry just any file of this machine into a folder that will be
    // shipped.
    if (!source_.allow_outside_files && !is_image_name(real_path(old))) {
      output_.notices.push_back(fmt::format(
          "{} lies outside the model's folder and is no image, so it was not copied: the output points to it",
          quote(uri)));
      return real_path(old).lexically_relative(to_);
    }
    output_.notices.push_back(fmt::format("copied the image {} from outside the model's folder", quote(uri)));
    return copy_image(old);
  }

  std::string assemble(std::string json) const {
    if (source_.glb_header.empty()) {
      encode_text(json, source_.encoding);
      return json;
    }
    while (json.size() % 4 != source_.json.size() % 4) json += ' ';
    std::string bytes = source_.glb_header;
    const std::size_t length = read_little(bytes, 8) + json.size() + bytes_of(0).size() -
                               source_.json.size() - source_.storages[0].bytes.size();
    check_limit(length, 0xffffffff, "bytes of GLB");
    write_little(bytes, 8, length);
    write_little(bytes, 12, json.size());
    bytes += json;
    bytes += bytes_of(0);
    return bytes;
  }

  const GltfSource& source_;
  GltfChanges changes_;
  const fs::path& path_;
  const SavePlan& plan_;
  Output& output_;
  fs::path from_;  // The two folders.
  fs::path to_;
  bool in_place_;
  std::set<fs::path> reserved_;  // Files that the model reads, or that the output has claimed.
  Neighbours neighbours_;
  std::map<Index, fs::path> buffer_paths_;    // By storage.
  std::map<fs::path, fs::path> asset_names_;  // By old path.
};

}  // namespace

std::array<std::size_t, 2> write_gltf_files(const GltfSource& source, GltfChanges changes,
                                            const Rewrite& rewrite, Output& output) {
  return FileWriter(source, std::move(changes), rewrite.path, rewrite.plan, output).write();
}

}  // namespace triorder
