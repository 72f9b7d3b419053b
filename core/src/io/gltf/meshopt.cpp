#include "io/gltf/meshopt.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <cassert>
#include <mutex>

#include "io/gltf/checks.hpp"
#include "text/bytes.hpp"

namespace triorder {
namespace {

using Mode = MeshoptStream::Mode;
using Filter = MeshoptStream::Filter;

// No stream decodes to more than this many times its size: 16 bytes of attributes take 2 bits or more.
constexpr std::size_t meshopt_best_ratio = 64;

template <class Choice>
Choice named_choice(const nlohmann::json& value, const char* key, std::initializer_list<const char*> names) {
  const auto found = std::ranges::find_if(names, [&](const char* name) { return value == name; });
  if (found == names.end()) fail_expecting(key, fmt::format("a {} of {}", key, meshopt_extension), value);
  return static_cast<Choice>(found - names.begin());
}

// The decoders assert these, so nothing else may reach them.
bool suits_codec(const MeshoptStream& stream, std::size_t count) {
  const std::size_t stride = stream.stride;
  if (stream.mode != Mode::attributes) {
    return (stride == 2 || stride == 4) && stream.filter == Filter::none &&
           (stream.mode == Mode::indices || count % 3 == 0);
  }
  if (stream.filter == Filter::octahedral) return stride == 4 || stride == 8;
  if (stream.filter == Filter::quaternion) return stride == 8;
  return stride != 0 && stride % 4 == 0 && stride <= 256;
}

std::string decode_unfiltered(const MeshoptStream& stream, std::string_view encoded, std::size_t count) {
  const auto decode = stream.mode == Mode::attributes ? meshopt_decodeVertexBuffer
                      : stream.mode == Mode::indices
                          ? static_cast<decltype(&meshopt_decodeVertexBuffer)>(meshopt_decodeIndexSequence)
                          : static_cast<decltype(&meshopt_decodeVertexBuffer)>(meshopt_decodeIndexBuffer);
  std::string bytes(count * stream.stride, '\0');
  const auto* const data = reinterpret_cast<const unsigned char*>(encoded.data());
  if (decode(bytes.data(), count, stream.stride, data, encoded.size()) != 0)
    throw Error("its meshopt stream is damaged");
  return bytes;
}

void apply_filter(const MeshoptStream& stream, std::string& bytes) {
  const std::size_t count = bytes.size() / stream.stride;
  if (stream.filter == Filter::octahedral) meshopt_decodeFilterOct(bytes.data(), count, stream.stride);
  if (stream.filter == Filter::quaternion) meshopt_decodeFilterQuat(bytes.data(), count, stream.stride);
  if (stream.filter == Filter::exponential) meshopt_decodeFilterExp(bytes.data(), count, stream.stride);
}

std::vector<unsigned> stream_indices(const MeshoptStream& stream, std::string_view bytes) {
  std::vector<unsigned> indices(bytes.size() / stream.stride);
  for (std::size_t i = 0; i < indices.size(); ++i)
    indices[i] = read_little(bytes, i * stream.stride, stream.stride);
  return indices;
}

// `allowance` is the number of bytes that may still be decoded.
void decode_view(const nlohmann::json& extension, std::size_t view, GltfSource& source,
                 std::size_t& allowance) {
  const auto number = [&](const char* key, double limit) {
    return whole_number(member(extension, key), fmt::format("{}.{}", meshopt_extension, key), limit);
  };
  MeshoptStream stream{
      .view = view,
      .buffer = number("buffer", 0x1p31),
      .offset = member(extension, "byteOffset").is_null() ? 0 : number("byteOffset", gltf_size_limit),
      .length = number("byteLength", gltf_size_limit),
      .stride = number("byteStride", 0x1p31),
      .mode = named_choice<Mode>(member(extension, "mode"), "mode", {"ATTRIBUTES", "TRIANGLES", "INDICES"})};
  if (const nlohmann::json& filter = member(extension, "filter"); !filter.is_null())
    stream.filter =
        named_choice<Filter>(filter, "filter", {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"});
  const std::size_t count = number("count", 0x1p31);
  if (count == 0 || !suits_codec(stream, count)) {
    throw Error(
        fmt::format("its meshopt mode and filter cannot hold {} elements of {} bytes", count, stream.stride));
  }
  const GltfBuffer& buffer = item(source.buffers, stream.buffer, "buffers");
  const std::size_t held = buffer.storage == no_index ? 0 : buffer.length;
  if (stream.length == 0 || stream.offset + stream.length > held) {
    throw Error(fmt::format("its meshopt stream claims {} bytes, but buffers[{}] holds {}",
                            stream.offset + stream.length, stream.buffer, held));
  }
  const std::size_t size = count * stream.stride;
  if (size > std::min(allowance, meshopt_best_ratio * stream.length)) {
    throw Error(
        fmt::format("it claims {} bytes, which its meshopt stream of {} cannot hold", size, stream.length));
  }
  allowance -= size;
  if (size != source.views[view].length) {
    throw Error(
        fmt::format("it claims {} bytes, but its meshopt stream gives {}", source.views[view].length, size));
  }

  const std::string_view stored = source.storages[buffer.storage].bytes;
  std::string bytes =
      decode_unfiltered(stream, stored.substr(buffer.offset + stream.offset, stream.length), count);
  if (stream.filter != Filter::none) stream.unfiltered = bytes;
  apply_filter(stream, bytes);
  if (stream.mode != Mode::attributes)
    stream.has_huge_indices = std::ranges::max(stream_indices(stream, bytes)) >= max_vertices;
  const Index storage = to_index(source.storages.size());
  source.storages.push_back({.bytes = std::move(bytes), .decoded = true});
  source.views[view] = {storage, 0, size};
  source.streams.emplace(storage, std::move(stream));
}

// The extension has one version of each codec, and meshoptimizer's defaults are others. It keeps the choice
// for the whole process.
void choose_codec_versions() {
  static std::once_flag chosen;
  std::call_once(chosen, [] {
    meshopt_encodeIndexVersion(1);
    meshopt_encodeVertexVersion(0);
  });
}

}  // namespace

void decode_meshopt_views(const nlohmann::json& root, GltfSource& source, const Task& task) {
  // Views may share a stream, so each one's own bound does not bound them all.
  std::size_t allowance = meshopt_best_ratio * source.stored_bytes();
  for (std::size_t v = 0; v < source.views.size(); ++v) {
    within("bufferViews", v, [&] {
      const nlohmann::json& extension =
          member(member(root["bufferViews"][v], "extensions"), meshopt_extension);
      if (!extension.is_null()) {
        task.report(v, source.views.size());
        decode_view(extension, v, source, allowance);
      } else if (source.views[v].storage == no_index) {
        throw Error("its buffer has neither a URI nor a BIN chunk");
      }
    });
  }
  if (!source.streams.empty()) source.extras.insert("meshopt compression");
}

bool can_reencode(const MeshoptStream& stream, const GltfArray& array, bool holds_numbers,
                  bool whole_triangles) {
  const std::size_t stride = stream.stride;
  if (array.stride % stride != 0) return false;
  if (stream.mode != Mode::attributes) {
    if (stream.has_huge_indices || array.size != stride || array.begin % stride != 0) return false;
    return stream.mode == Mode::indices || (whole_triangles && array.stride == stride &&
                                            array.begin % (3 * stride) == 0 && array.count % 3 == 0);
  }
  if (stream.filter == Filter::none) return true;
  // An element must hold all that the filter makes it from. The octahedral one leaves the fourth component
  // alone.
  const std::size_t unit = stream.filter == Filter::exponential ? 4 : stride;
  const bool whole =
      array.size % unit == 0 || (stream.filter == Filter::octahedral && 4 * array.size == 3 * unit);
  return !holds_numbers && array.begin % unit == 0 && whole;
}

std::string encode_meshopt(const MeshoptStream& stream, const std::string& bytes) {
  assert(!bytes.empty() && bytes.size() % stream.stride == 0);
  choose_codec_versions();
  const std::size_t count = bytes.size() / stream.stride;
  std::vector<unsigned char> encoded;
  if (stream.mode == Mode::attributes) {
    encoded.resize(meshopt_encodeVertexBufferBound(count, stream.stride));
    encoded.resize(
        meshopt_encodeVertexBuffer(encoded.data(), encoded.size(), bytes.data(), count, stream.stride));
  } else if (const std::vector<unsigned> indices = stream_indices(stream, bytes);
             stream.mode == Mode::indices) {
    encoded.resize(meshopt_encodeIndexSequenceBound(count, max_vertices));
    encoded.resize(meshopt_encodeIndexSequence(encoded.data(), encoded.size(), indices.data(), count));
  } else {
    encoded.resize(meshopt_encodeIndexBufferBound(count, max_vertices));
    encoded.resize(meshopt_encodeIndexBuffer(encoded.data(), encoded.size(), indices.data(), count));
  }
  constexpr std::array<unsigned char, 3> first_bytes = {0xa0, 0xe1, 0xd1};
  if (encoded.empty() || encoded.front() != first_bytes.at(static_cast<std::size_t>(stream.mode)))
    throw Error(fmt::format("meshoptimizer is set to encode a version that {} lacks", meshopt_extension));
  return {encoded.begin(), encoded.end()};
}

std::string decode_meshopt(const MeshoptStream& stream, std::string_view encoded, std::size_t count) {
  std::string bytes = decode_unfiltered(stream, encoded, count);
  apply_filter(stream, bytes);
  return bytes;
}

}  // namespace triorder
