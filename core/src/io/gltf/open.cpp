// Opens glTF and GLB through tinygltf. That library takes a value of the wrong type for an absent one, looks
// for files in the working folder and decodes images, so it is given only checked JSON that names no data.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/gltf/checks.hpp"
#include "io/gltf/draco.hpp"
#include "io/gltf/gltf.hpp"
#include "io/gltf/meshopt.hpp"
#include "text/bytes.hpp"
#include "text/scanner.hpp"
#include "text/uri.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

// Returns the BIN chunk, if there is one.
std::optional<GltfBuffer> split_glb(std::string bytes, GltfSource& source) {
  constexpr std::size_t header_size = 20;
  if (!bytes.starts_with("glTF")) throw Error("a GLB file begins with \"glTF\"");
  if (bytes.size() < header_size) throw Error("the file is cut short within its header");
  if (read_little(bytes, 4) != 2) {
    throw Error(
        fmt::format("GLB version {} is not read: convert the model to glTF 2", read_little(bytes, 4)));
  }
  const auto check_claim = [&](std::string_view what, std::uint64_t end) {
    if (end <= bytes.size()) return;
    throw Error(
        fmt::format("the file is cut short: {} claims {} bytes, but there are {}", what, end, bytes.size()));
  };
  check_claim("its header", read_little(bytes, 8));
  if (bytes.compare(16, 4, "JSON") != 0) throw Error("byte 16: the first chunk is not JSON");
  const std::size_t json_end = header_size + std::uint64_t{read_little(bytes, 12)};
  check_claim("its JSON chunk", json_end);
  std::optional<GltfBuffer> chunk;
  if (bytes.size() >= json_end + 8 && bytes.compare(json_end + 4, 4, "BIN\0", 4) == 0) {
    chunk = {.storage = 0, .offset = 8, .length = read_little(bytes, json_end)};
    check_claim("its BIN chunk", json_end + 8 + chunk->length);
  }
  source.glb_header = bytes.substr(0, header_size);
  source.json = bytes.substr(header_size, json_end - header_size);
  source.storages.push_back({.bytes = std::move(bytes.erase(0, json_end))});
  return chunk;
}

// Finds the values of "uri". It also bounds the nesting, which JSON libraries recurse on.
std::vector<GltfMember> find_members(std::string_view text) {
  struct Level {
    std::string_view key;
    std::size_t item = 0;
    bool in_extras = false;
  };
  std::vector<Level> levels;
  std::vector<GltfMember> members;
  std::string_view string;
  bool after_colon = false;
  const auto add = [&](std::string_view value) {
    members.push_back({.section = levels[0].key, .item = levels[1].item, .value = value});
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"') {
      const std::size_t start = i++;
      while (i < text.size() && text[i] != '"') i += text[i] == '\\' ? 2 : 1;
      if (i >= text.size()) break;
      string = text.substr(start, i + 1 - start);
      if (after_colon && levels.size() > 2 && levels.back().key == "uri" && !levels.back().in_extras)
        add(string);
      after_colon = false;
    } else if (c == '{' || c == '[') {
      if (levels.size() == max_nesting) {
        fail_at(text, i, fmt::format("the JSON nests deeper than the limit of {}", max_nesting));
      }
      levels.push_back(
          {.in_extras = !levels.empty() && (levels.back().in_extras || levels.back().key == "extras")});
      after_colon = false;
    } else if (levels.empty()) {
      continue;
    } else if (c == '}' || c == ']') {
      levels.pop_back();
    } else if (c == ',') {
      ++levels.back().item;
      after_colon = false;
    } else if (c == ':' && !string.empty()) {
      levels.back().key = string.substr(1, string.size() - 2);
      after_colon = true;
    }
  }
  return members;
}

// Names in a legacy code page are no reason to refuse a file, nor is the padding of a chunk with zeros.
Json parse_json(std::string_view text) {
  try {
    return Json::parse(to_utf8(text.substr(0, text.find_last_not_of(std::string_view(" \0\x1A", 3)) + 1)));
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw Error("the JSON is malformed: " + display_name(message.substr(message.find("] ") + 2), 200));
  }
}

Json checked_object(const Json& object, const std::string& place);

template <class Check>
Json checked_list(const Json& values, const std::string& place, const Check& check) {
  if (!values.is_array()) fail_expecting(place, "a list", values);
  Json checked = Json::array();
  for (const Json& value : values)
    checked.push_back(check(value, fmt::format("{}[{}]", place, checked.size())));
  return checked;
}

Json checked_attributes(const Json& attributes, const std::string& place) {
  if (!attributes.is_object()) fail_expecting(place, "an object", attributes);
  Json checked = Json::object();
  for (const auto& [name, value] : attributes.items())
    checked[name] = whole_number(value, fmt::format("{}.{}", place, name));
  return checked;
}

// Null for a member that is not needed.
Json checked_member(const std::string& key, const Json& value, const std::string& place) {
  if (is_one_of(key, {"sparse", "values"}) || (key == "indices" && place.ends_with(".sparse.indices"))) {
    return checked_object(value, place);
  }
  if (is_one_of(key, {"byteOffset", "byteLength"}) && place.find(".sparse.") == std::string::npos) {
    return whole_number(value, place, gltf_size_limit);
  }
  if (is_one_of(key, {"buffer", "bufferView", "byteOffset", "byteStride", "componentType", "count", "indices",
                      "mesh", "mode", "skin"})) {
    return whole_number(value, place);
  }
  if (is_one_of(key, {"children", "nodes"})) {
    return checked_list(value, place,
                        [](const Json& node, const std::string& at) { return whole_number(node, at); });
  }
  if (is_one_of(key, {"translation", "scale", "rotation", "matrix"})) {
    const std::size_t size = key == "matrix" ? 16 : key == "rotation" ? 4 : 3;
    const bool sound = value.is_array() && value.size() == size &&
                       std::all_of(value.begin(), value.end(), [](const Json& x) { return x.is_number(); });
    if (!sound) fail_expecting(place, fmt::format("{} numbers", size), value);
    return value;
  }
  if (key == "primitives") return checked_list(value, place, checked_object);
  if (key == "targets") return checked_list(value, place, checked_attributes);
  if (key == "attributes") return checked_attributes(value, place);
  if (key == "normalized" && !value.is_boolean()) fail_expecting(place, "true or false", value);
  return is_one_of(key, {"normalized", "name", "type"}) ? value : Json();
}

Json checked_object(const Json& object, const std::string& place) {
  if (!object.is_object()) fail_expecting(place, "an object", object);
  Json checked = Json::object();
  for (const auto& [key, value] : object.items()) {
    if (value.is_null()) continue;
    Json kept = checked_member(key, value, fmt::format("{}.{}", place, key));
    if (!kept.is_null()) checked[key] = std::move(kept);
  }
  return checked;
}

void parse_model_json(const Json& root, tinygltf::Model& model) {
  Json checked = {{"asset", {{"version", "2.0"}}}};
  for (const char* const section : {"bufferViews", "accessors", "meshes", "nodes", "scenes"}) {
    const Json& items = list(root, section);
    checked[section] = items.is_null() ? Json::array() : checked_list(items, section, checked_object);
  }
  if (!member(root, "scene").is_null()) checked["scene"] = whole_number(root["scene"], "scene");
  for (Json& mesh : checked["meshes"]) {
    for (Json& primitive : mesh["primitives"]) primitive.emplace("attributes", Json::object());
  }
  // tinygltf refuses sparse indices without a view, so such accessors borrow one.
  const std::size_t borrowed = checked["bufferViews"].size();
  checked["bufferViews"].push_back({{"buffer", 0}, {"byteLength", 1}});
  std::vector<bool> viewless;
  for (Json& accessor : checked["accessors"])
    viewless.push_back(accessor.emplace("bufferView", borrowed).second);

  const std::string text = checked.dump();
  check_limit(text.size(), 0xffffffff, "bytes of JSON");
  std::string error;
  std::string warning;
  if (!tinygltf::TinyGLTF().LoadASCIIFromString(&model, &error, &warning, text.data(), to_index(text.size()),
                                                "")) {
    throw Error(display_name(error.substr(0, error.find('\n'))));
  }
  model.bufferViews.pop_back();
  for (std::size_t a = 0; a < viewless.size(); ++a) {
    if (viewless[a]) model.accessors[a].bufferView = -1;
  }
}

bool compresses_views(const Json& root, const char* extension) {
  const Json& views = list(root, "bufferViews");
  return std::any_of(views.begin(), views.end(), [&](const Json& view) {
    return !member(member(view, "extensions"), extension).is_null();
  });
}

void locate_views(GltfSource& source) {
  for (std::size_t v = 0; v < source.model.bufferViews.size(); ++v) {
    within("bufferViews", v, [&] {
      const tinygltf::BufferView& view = source.model.bufferViews[v];
      const GltfBuffer& buffer = item(source.buffers, view.buffer, "buffers");
      source.views.push_back({buffer.storage, buffer.offset + view.byteOffset, view.byteLength});
      if (view.byteOffset + view.byteLength <= buffer.length) return;
      throw Error(fmt::format("it claims {} bytes, but its buffer holds {}",
                              view.byteOffset + view.byteLength, buffer.length));
    });
  }
}

class BufferLoader {
 public:
  BufferLoader(const Input& input, GltfSource& source, bool allows_placeholders)
      : input_(input), source_(source), allows_placeholders_(allows_placeholders) {}

  GltfBuffer load(const Json& buffer, const std::optional<GltfBuffer>& chunk) {
    const std::size_t length = whole_number(member(buffer, "byteLength"), "byteLength", gltf_size_limit);
    const Json& uri = member(buffer, "uri");
    GltfBuffer loaded;
    if (uri.is_string()) {
      loaded.storage = storage_of(uri.get_ref<const std::string&>());
      loaded.length = source_.storages[loaded.storage].bytes.size();
    } else if (chunk) {
      loaded = *chunk;
    } else if (allows_placeholders_) {
      loaded.length = length;
    } else {
      throw Error("it has neither a URI nor a BIN chunk");
    }
    if (length > loaded.length) {
      throw Error(
          fmt::format("it is cut short: it claims {} bytes, but there are {}", length, loaded.length));
    }
    loaded.length = length;
    return loaded;
  }

 private:
  Index storage_of(const std::string& uri) {
    const Index next = to_index(source_.storages.size());
    if (is_data_uri(uri)) {
      source_.storages.push_back({.bytes = decode_data_uri(uri)});
      return next;
    }
    const fs::path folder = real_path(input_.path.parent_path());
    const std::optional<fs::path> path = resolve_uri(uri, folder);
    if (!path) {
      throw Error(fmt::format(
          "{} is not a relative path, and nothing is fetched from a network: put the file beside the model",
          quote(uri)));
    }
    if (!input_.allow_outside_files && !lies_within(*path, folder)) {
      throw OutsideFile(fmt::format("{} lies outside the model's folder", quote(uri)));
    }
    const auto [place, added] = files_.try_emplace(real_path(*path), next);
    if (added) source_.storages.push_back({.bytes = read(place->first), .path = *path});
    return place->second;
  }

  std::string read(const fs::path& path) const {
    for (const OutputFile& file : input_.unwritten) {
      if (real_path(file.path) == path) return file.bytes;
    }
    // A pipe would never end.
    if (std::error_code error; is_fifo(path, error))
      throw Error(display_path(path) + ": this is a pipe, not a file");
    const Task task = input_.task.slice(0.2, 0.2);
    return input_.watch == nullptr ? read_file(path, task) : input_.watch->read(path, task);
  }

  const Input& input_;
  GltfSource& source_;
  bool allows_placeholders_;
  std::map<fs::path, Index> files_;
};

bool is_blended(const Json& root, const Json& material) {
  const Json& materials = list(root, "materials");
  if (!material.is_number() || !(material >= 0 && material < materials.size())) return false;
  return member(materials[material.get<std::size_t>()], "alphaMode") == "BLEND";
}

GltfPrimitive describe_primitive(const Json& root, const Json& mesh, const Json& primitive) {
  GltfPrimitive described{.blended = is_blended(root, member(primitive, "material"))};
  for (const Json* const owner : {&mesh, &primitive}) {
    const Json& extensions = member(*owner, "extensions");
    for (const auto& [name, extension] : extensions.items()) {
      if (name == draco_extension) continue;
      if (name == "KHR_materials_variants") {
        for (const Json& mapping : member(extension, "mappings")) {
          described.blended |= is_blended(root, member(mapping, "material"));
        }
        continue;
      }
      described.may_name_vertices = true;
      described.names_triangles |=
          is_one_of(name, {"FB_ngon_encoding", "EXT_mesh_manifold", "EXT_mesh_primitive_edge_visibility"}) ||
          name.find("micromap") != std::string::npos;
    }
  }
  return described;
}

// Whether an application has put data of its own anywhere in `value`, whose depth find_members has bounded.
bool holds_extras(const Json& value) {
  if (!value.is_structured()) return false;
  return !member(value, "extras").empty() || std::any_of(value.begin(), value.end(), holds_extras);
}

void note_other_uses(const Json& root, GltfSource& source) {
  source.accessors.resize(source.model.accessors.size());
  const auto animates = [&](const Json& accessor) {
    if (accessor.is_number() && accessor >= 0 && accessor < source.accessors.size()) {
      source.accessors[accessor.get<std::size_t>()].animates = true;
    }
  };
  for (const Json& skin : list(root, "skins")) animates(member(skin, "inverseBindMatrices"));
  for (const Json& animation : list(root, "animations")) {
    for (const Json& sampler : member(animation, "samplers")) {
      animates(member(sampler, "input"));
      animates(member(sampler, "output"));
    }
  }
  for (const Json& image : list(root, "images")) {
    const Json& view = member(image, "bufferView");
    if (view.is_number_unsigned()) source.image_views.push_back(view.get<std::size_t>());
  }
  for (const char* const section : {"animations", "cameras", "images", "materials", "skins"}) {
    if (!list(root, section).empty()) source.extras.insert(section);
  }
  if (!member(root, "extensionsUsed").empty()) source.extras.insert("extensions");
  if (list(root, "scenes").size() > 1) source.extras.insert("other scenes");
  if (!member(member(root, "asset"), "copyright").empty()) source.extras.insert("the copyright notice");
  if (holds_extras(root)) source.extras.insert("custom properties");
}

}  // namespace

std::vector<GltfMember> find_uri_members(std::string_view json) {
  std::vector<GltfMember> members = find_members(json);
  for (GltfMember& found : members) {
    if (!is_data_uri(found.value.substr(1))) found.uri = parse_json(found.value);
  }
  return members;
}

std::vector<GltfFileUri> gltf_file_uris(std::string_view json) {
  std::vector<GltfFileUri> uris;
  for (GltfMember& found : find_uri_members(json)) {
    if (!found.uri.empty()) uris.push_back({std::move(found.uri), found.section == "buffers"});
  }
  return uris;
}

void open_gltf(Input input, GltfSource& source) {
  std::optional<GltfBuffer> chunk;
  if (input.binary) {
    chunk = split_glb(std::move(input.bytes), source);
  } else {
    source.json = std::move(input.bytes);
    source.encoding = input.encoding;
  }
  source.allow_outside_files = input.allow_outside_files;
  source.members = find_uri_members(source.json);
  const Json root = parse_json(source.json);
  input.task.report(0.2);
  const Json& version = member(member(root, "asset"), "version");
  if (version.is_null()) throw Error("the JSON is not glTF: it lacks asset.version");
  if (const std::string number = version.dump(); !number.starts_with("\"2") && !number.starts_with('2')) {
    throw Error(
        fmt::format("glTF version {} is not read: convert the model to glTF 2", display_name(number, 20)));
  }
  if (compresses_views(root, "KHR_meshopt_compression")) {
    throw Error(
        fmt::format("KHR_meshopt_compression is not read: compress the model with {}", meshopt_extension));
  }
  parse_model_json(root, source.model);
  note_other_uses(root, source);
  for (std::size_t m = 0; m < source.model.meshes.size(); ++m) {
    const Json& mesh = root["meshes"][m];
    const std::vector<tinygltf::Primitive>& primitives = source.model.meshes[m].primitives;
    if (primitives.size() != list(mesh, "primitives").size())
      throw Error(fmt::format("meshes[{}] is malformed", m));
    for (std::size_t p = 0; p < primitives.size(); ++p) {
      source.primitives.push_back(describe_primitive(root, mesh, mesh["primitives"][p]));
      source.primitives.back().data = &primitives[p];
      source.primitives.back().mesh = m;
      source.primitives.back().number = p;
    }
  }
  BufferLoader loader(input, source, compresses_views(root, meshopt_extension));
  for (const Json& buffer : list(root, "buffers")) {
    within("buffers", source.buffers.size(), [&] {
      source.buffers.push_back(loader.load(buffer, source.buffers.empty() ? chunk : std::nullopt));
    });
  }
  locate_views(source);
  decode_meshopt_views(root, source, input.task.slice(0.2, 0.25));
  decode_draco_primitives(root, source, input.task.slice(0.25, 0.3));
}

}  // namespace triorder
