// A small glTF model that tests vary.
#pragma once

#include <initializer_list>
#include <string>

#include "text/bytes.hpp"
#include "text/uri.hpp"
#include "triorder/mesh.hpp"

namespace triorder::test {

inline std::string shorts(std::initializer_list<int> values) {
  std::string bytes;
  for (const int value : values) append_little(bytes, value, 2);
  return bytes;
}

inline std::string floats(std::initializer_list<Vec3> values) {
  std::string bytes;
  for (const Vec3& value : values) append_little(bytes, value);
  return bytes;
}

inline const std::string square_points = floats({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}});
inline const std::string square_data = square_points + shorts({0, 1, 2, 0, 2, 3});
inline const std::string reversed_square_data = square_points + shorts({2, 3, 0, 1, 2, 0});
inline const std::string square_primitive = R"({"attributes":{"POSITION":0},"indices":1})";

/// A square whose accessors are its positions and indices. The views, accessors and members follow its own.
struct GltfSquare {
  std::string primitives = square_primitive;
  std::string views;
  std::string accessors;
  std::string members;
  std::string data = square_data;

  std::string json(const std::string& uri = "") const {
    return R"({ "asset":{"version":"2.0"}, "meshes":[{"primitives":[)" + primitives + R"(]}],
      "bufferViews":[{"buffer":0,"byteLength":48},{"buffer":0,"byteOffset":48,"byteLength":12})" +
           views + R"(],
      "accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
        {"bufferView":1,"componentType":5123,"count":6,"type":"SCALAR"})" +
           accessors + R"(],
      "buffers":[{"byteLength":)" +
           std::to_string(data.size()) + (uri.empty() ? "" : R"(,"uri":")" + uri + '"') + "}]" + members +
           "}";
  }

  std::string embedded() const { return json("data:application/gltf-buffer;base64," + encode_base64(data)); }

  std::string glb() const {
    using namespace std::string_literals;
    std::string text = json();
    text.resize((text.size() + 3) / 4 * 4, ' ');
    const std::string other_chunk = "\4\0\0\0XTRAkept"s;
    std::string bytes = "glTF\2\0\0\0"s;
    append_little(bytes, 28 + text.size() + data.size() + other_chunk.size());
    append_little(bytes, text.size());
    bytes += "JSON" + text;
    append_little(bytes, data.size());
    return bytes + "BIN\0"s + data + other_chunk;
  }

  GltfSquare with(const std::string& other_data) const {
    GltfSquare other = *this;
    other.data = other_data;
    return other;
  }
};

}  // namespace triorder::test
