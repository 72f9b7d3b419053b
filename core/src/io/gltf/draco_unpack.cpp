// Writes a Draco model uncompressed. No view or accessor changes its number, since any extension may name
// one.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/gltf/checks.hpp"
#include "io/gltf/draco.hpp"
#include "io/gltf/sharing.hpp"
#include "text/bytes.hpp"

namespace triorder {
namespace {

// The views that only Draco's streams and their fallbacks use. Those of fallbacks come last.
std::vector<std::size_t> views_set_free(const GltfSource& source) {
  std::set<std::size_t> needed(source.image_views.begin(), source.image_views.end());
  for (const tinygltf::Accessor& accessor : source.model.accessors) {
    needed.insert(accessor.bufferView);
    if (accessor.sparse.isSparse)
      needed.insert(
          {to_index(accessor.sparse.indices.bufferView), to_index(accessor.sparse.values.bufferView)});
  }
  const std::vector<bool> overlapping = overlapping_views(source);
  std::vector<std::size_t> views;
  const auto set_free = [&](std::size_t v) {
    if (v >= source.views.size() || overlapping[v] || source.views[v].length == 0) return;
    if (!source.streams.contains(source.views[v].storage) && needed.insert(v).second) views.push_back(v);
  };
  for (const GltfAccessor& accessor : source.accessors) set_free(accessor.draco_view);
  for (const GltfAccessor& accessor : source.accessors) set_free(accessor.fallback_view);
  return views;
}

// The file's bounds are those of the values before Draco rounded them, or are widened to hold any rounding.
void restate_bounds(const tinygltf::Accessor& accessor, std::string_view bytes, std::size_t stride,
                    std::string_view object, JsonEditor& json) {
  const std::size_t size = component_size(accessor.componentType);
  const std::size_t width = tinygltf::GetNumComponentsInType(accessor.type);
  for (const auto& [key, sign] : {std::pair("min", 1.0), std::pair("max", -1.0)}) {
    if (json.at(object, key).empty()) continue;
    std::vector<double> bounds(width, sign * HUGE_VAL);
    for (std::size_t at = 0; at < bytes.size(); at += stride) {
      for (std::size_t k = 0; k < width; ++k) {
        const double value = component_value(read_little(bytes, at + k * size, size), accessor.componentType);
        if (sign * value < sign * bounds[k]) bounds[k] = value;
      }
    }
    if (std::ranges::all_of(bounds, [](double bound) { return std::isfinite(bound); }))
      json.set(object, key, fmt::format("[{}]", fmt::join(bounds, ",")));
  }
}

void drop_draco_extension(const GltfSource& source, GltfEditor& editor) {
  JsonEditor& json = editor.json();
  for (const GltfPrimitive& primitive : source.primitives) {
    if (primitive.draco_view == no_index) continue;
    const std::string_view object = editor.item(primitive);
    const std::string_view extensions = json.at(object, "extensions");
    json.erase(extensions, draco_extension);
    if (json.size(extensions) == 1) json.erase(object, "extensions");
    if (!json.at(object, "mode").empty()) json.set(object, "mode", std::to_string(primitive.data->mode));
  }
  for (const char* const key : {"extensionsUsed", "extensionsRequired"}) {
    const std::string_view names = json.at(json.root(), key);
    std::size_t kept = json.size(names);
    for (std::size_t i = 0; i < json.size(names); ++i) {
      if (json.at(names, i) != fmt::format("\"{}\"", draco_extension)) continue;
      json.erase(names, i);
      if (--kept == 0) json.erase(json.root(), key);
    }
  }
}

}  // namespace

void unpack_draco(const GltfSource& source, GltfEditor& editor) {
  JsonEditor& json = editor.json();
  std::vector<std::size_t> free_views = views_set_free(source);
  std::set<int> index_accessors;
  for (const GltfPrimitive& primitive : source.primitives) {
    if (primitive.draco_view != no_index) index_accessors.insert(primitive.data->indices);
  }
  for (int a = 0; a < static_cast<int>(source.accessors.size()); ++a) {
    if (source.accessors[a].draco_view == no_index) continue;
    const GltfArray& array = source.accessors[a].dense;
    const tinygltf::Accessor& accessor = source.model.accessors[a];
    const std::string_view object = editor.item("accessors", a);
    std::string bytes = editor.finish_storage(array.storage);
    json.erase(object, "byteOffset");
    json.set(object, "componentType", std::to_string(accessor.componentType));
    json.set(object, "count", std::to_string(bytes.size() / array.stride));
    restate_bounds(accessor, bytes, array.stride, object, json);
    std::string members =
        index_accessors.contains(a)
            ? fmt::format(R"(,"target":{})", TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER)
            : fmt::format(R"(,"byteStride":{},"target":{})", array.stride, TINYGLTF_TARGET_ARRAY_BUFFER);
    std::optional<std::size_t> reused;
    if (!free_views.empty()) {
      reused = free_views.back();
      free_views.pop_back();
    }
    json.set(object, "bufferView",
             std::to_string(editor.add_view(std::move(bytes), std::move(members), reused)));
  }
  drop_draco_extension(source, editor);
}

}  // namespace triorder
