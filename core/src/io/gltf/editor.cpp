#include "io/gltf/editor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>

#include "text/bytes.hpp"

namespace triorder {
namespace {

// Accessors need 4, and the tables of EXT_structural_metadata 8.
constexpr std::size_t gltf_alignment = 8;

}  // namespace

std::string_view GltfEditor::item(std::string_view section, std::size_t number) {
  return json_.at(json_.at(json_.root(), section), number);
}

std::string_view GltfEditor::item(const GltfPrimitive& primitive) {
  return json_.at(json_.at(item("meshes", primitive.mesh), "primitives"), primitive.number);
}

std::string& GltfEditor::bytes(Index storage) {
  return storages_.try_emplace(storage, source_.storages[storage].bytes).first->second;
}

void GltfEditor::replace(Index storage, std::size_t begin, std::size_t end, std::string bytes) {
  assert(begin < end);
  while (bytes.size() % gltf_alignment != (end - begin) % gltf_alignment) bytes += '\0';
  replacements_[storage][begin] = {end, std::move(bytes)};
}

bool GltfEditor::can_add_views() const {
  return !source_.model.bufferViews.empty();
}

std::size_t GltfEditor::add_view(std::string bytes, std::string members) {
  assert(can_add_views());
  added_.push_back({std::move(bytes), std::move(members)});
  return source_.model.bufferViews.size() + added_.size() - 1;
}

std::size_t GltfEditor::add_indices(std::span<const Index> indices) {
  const bool narrow = std::ranges::max(indices) < 0xffff;
  std::string bytes;
  for (const Index v : indices) append_little(bytes, v, narrow ? 2 : 4);
  const std::size_t view =
      add_view(std::move(bytes), fmt::format(R"(,"target":{})", TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER));
  return json_.append(
      json_.at(json_.root(), "accessors"),
      fmt::format(R"({{"bufferView":{},"componentType":{},"count":{},"type":"SCALAR"}})", view,
                  narrow ? TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT : TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT,
                  indices.size()));
}

std::size_t GltfEditor::moved(Index storage, std::size_t place) const {
  const auto found = replacements_.find(storage);
  if (found == replacements_.end()) return place;
  auto before = found->second.lower_bound(place);
  if (before == found->second.begin()) return place;
  const auto& [begin, replacement] = *--before;
  const std::size_t size = replacement.bytes.size();
  return replacement.new_begin +
         (place < replacement.end ? std::min(place - begin, size) : size + place - replacement.end);
}

void GltfEditor::set_number(std::string_view object, std::string_view key, std::size_t old,
                            std::size_t value) {
  if (value != old) json_.set(object, key, std::to_string(value));
}

void GltfEditor::replace_bytes() {
  for (auto& [storage, replacements] : replacements_) {
    Splice splice(bytes(storage));
    for (auto& [begin, replacement] : replacements) {
      std::string& copy = splice.replace(begin, replacement.end);
      replacement.new_begin = copy.size();
      copy += replacement.bytes;
    }
    bytes(storage) = splice.finish();
  }
}

// `object` states a stretch of the buffer.
void GltfEditor::move_stretch(std::string_view object, const GltfBuffer& buffer, std::size_t offset,
                              std::size_t length) {
  const std::size_t begin = moved(buffer.storage, buffer.offset + offset);
  set_number(object, "byteOffset", offset, begin - buffer.offset);
  set_number(object, "byteLength", length, moved(buffer.storage, buffer.offset + offset + length) - begin);
}

// `object` states an offset into the view.
void GltfEditor::move_array(std::string_view object, int view, std::size_t offset) {
  const GltfBuffer& place = source_.views[view];
  set_number(object, "byteOffset", offset,
             moved(place.storage, place.offset + offset) - moved(place.storage, place.offset));
}

void GltfEditor::move_offsets() {
  for (std::size_t b = 0; b < source_.buffers.size(); ++b)
    move_stretch(item("buffers", b), source_.buffers[b], 0, source_.buffers[b].length);
  for (std::size_t v = 0; v < source_.model.bufferViews.size(); ++v) {
    const tinygltf::BufferView& view = source_.model.bufferViews[v];
    move_stretch(item("bufferViews", v), source_.buffers[view.buffer], view.byteOffset, view.byteLength);
  }
  for (std::size_t a = 0; a < source_.model.accessors.size(); ++a) {
    const tinygltf::Accessor& accessor = source_.model.accessors[a];
    const std::string_view object = item("accessors", a);
    if (accessor.bufferView >= 0) move_array(object, accessor.bufferView, accessor.byteOffset);
    if (!accessor.sparse.isSparse) continue;
    const std::string_view sparse = json_.at(object, "sparse");
    move_array(json_.at(sparse, "indices"), accessor.sparse.indices.bufferView,
               accessor.sparse.indices.byteOffset);
    move_array(json_.at(sparse, "values"), accessor.sparse.values.bufferView,
               accessor.sparse.values.byteOffset);
  }
}

void GltfEditor::append_views() {
  // Of the buffers that name one file, only the longest can grow without running into another's views.
  const std::vector<GltfBuffer>& buffers = source_.buffers;
  std::size_t chosen = 0;
  for (std::size_t b = 0; b < buffers.size(); ++b) {
    if (buffers[b].storage == buffers[chosen].storage && buffers[b].length > buffers[chosen].length)
      chosen = b;
  }
  const GltfBuffer& buffer = buffers[chosen];
  const std::size_t length = moved(buffer.storage, buffer.offset + buffer.length) - buffer.offset;
  std::string added;
  for (const AddedView& view : added_) {
    while ((length + added.size()) % 4 != 0) added += '\0';
    json_.append(json_.at(json_.root(), "bufferViews"),
                 fmt::format(R"({{"buffer":{},"byteOffset":{},"byteLength":{}{}}})", chosen,
                             length + added.size(), view.bytes.size(), view.members));
    added += view.bytes;
  }
  // A GLB's chunk stays a multiple of 4 long.
  while (added.size() % 4 != 0) added += '\0';
  bytes(buffer.storage).insert(buffer.offset + length, added);
  json_.set(item("buffers", chosen), "byteLength", std::to_string(length + added.size()));
}

GltfChanges GltfEditor::finish() {
  replace_bytes();
  if (!replacements_.empty()) move_offsets();
  if (!added_.empty()) append_views();
  if (const auto chunks = storages_.find(0); !source_.glb_header.empty() && chunks != storages_.end()) {
    const std::string& old = source_.storages[0].bytes;
    write_little(chunks->second, 0, read_little(old, 0) + chunks->second.size() - old.size());
  }
  return {json_.finish(), std::move(storages_)};
}

}  // namespace triorder
