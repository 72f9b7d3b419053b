// Reads from an OBJ's material files the one thing that bears on order: which materials are blended.
#include <algorithm>

#include "io/obj/obj.hpp"
#include "support/basics.hpp"
#include "text/uri.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;

// Anything larger is no list of materials.
constexpr std::uintmax_t max_material_bytes = 64 << 20;

struct Material {
  std::optional<double> dissolve;  // `d`: 1 is opaque.
  double transparency = 0;         // `Tr`: 0 is opaque, though some exporters write 1 for that.
  bool has_map = false;

  bool blended() const {
    return has_map || (dissolve ? *dissolve < 1 : transparency > 0 && transparency < 1);
  }
};

// Exporters write their own machine's separators, absolute paths and case.
std::optional<fs::path> find_material_file(std::string_view written, const fs::path& folder) {
  std::string name = to_utf8(written);
  if (name.size() > 1 && name.front() == '"' && name.back() == '"') name = name.substr(1, name.size() - 2);
  std::replace(name.begin(), name.end(), '\\', '/');
  const fs::path path = utf8_path(name);
  const std::string lower = to_lower(display_path(path.filename()));
  // Outside the model's folder, only what is named as a material file is opened.
  const bool is_mtl = lower.ends_with(".mtl");
  for (const fs::path& place : {folder / path, folder / path.filename()}) {
    if ((is_mtl || lies_within(place, folder)) && stamp_of(place)) return place;
  }
  if (!is_mtl) return std::nullopt;
  std::error_code error;
  for (fs::directory_iterator file(folder, error); !error && file != fs::directory_iterator();
       file.increment(error)) {
    if (to_lower(display_path(file->path().filename())) == lower && stamp_of(*file)) return file->path();
  }
  return std::nullopt;
}

// Empty if it cannot be read: the geometry does not need it.
std::string material_text(const fs::path& path) {
  const std::optional<FileStamp> stamp = stamp_of(path);
  if (!stamp || stamp->size == 0 || stamp->size > max_material_bytes) return {};
  try {
    std::string text = read_file(path);
    decode_text(text);
    return text;
  } catch (const Error&) {
    return {};
  }
}

// Programs differ on which of two materials of one name counts, so it is enough that either is blended.
void add_blended_materials(std::string_view text, std::set<std::string>& blended) {
  std::string name;
  Material material;
  for (Scanner scanner(text, 0, true); !scanner.at_end(); scanner.next_line()) {
    const std::string keyword = to_lower(scanner.word());
    if (keyword == "newmtl") {
      if (material.blended()) blended.insert(name);
      name = to_utf8(scan_obj_name(scanner));
      material = {};
    } else if (keyword == "d") {
      const std::string_view word = scanner.word();
      material.dissolve = parse_real(word == "-halo" ? scanner.word() : word);
    } else if (keyword == "tr") {
      material.transparency = parse_real(scanner.word()).value_or(0);
    } else if (keyword == "map_d" || keyword == "map_tr") {
      material.has_map = !scanner.rest_of_line().empty();
    }
  }
  if (material.blended()) blended.insert(name);
}

}  // namespace

std::vector<fs::path> find_material_files(const std::string& names, const fs::path& folder) {
  // A space may separate two names or be part of one.
  if (const std::optional<fs::path> whole = find_material_file(names, folder)) return {*whole};
  std::vector<fs::path> paths;
  Scanner scanner(names);
  for (std::string_view name = scanner.word(); !name.empty() && name != names; name = scanner.word()) {
    if (const std::optional<fs::path> path = find_material_file(name, folder)) paths.push_back(*path);
  }
  return paths;
}

std::set<std::size_t> blended_obj_parts(const ObjSource& source) {
  std::set<fs::path> paths;
  for (const std::string& names : source.material_files) {
    for (const fs::path& path : find_material_files(names, source.path.parent_path())) paths.insert(path);
  }
  std::set<std::string> blended;
  for (const fs::path& path : paths) add_blended_materials(material_text(path), blended);
  std::vector<bool> by_name;
  by_name.reserve(source.material_names.size());
  for (const std::string& name : source.material_names) by_name.push_back(blended.contains(to_utf8(name)));
  std::set<std::size_t> parts;
  for (std::size_t p = 0; p < source.part_materials.size(); ++p) {
    if (source.vertex_alphas.blended() || by_name[source.part_materials[p]]) parts.insert(p);
  }
  return parts;
}

}  // namespace triorder
