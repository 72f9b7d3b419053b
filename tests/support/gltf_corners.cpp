#include "support/gltf_corners.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "text/bytes.hpp"

namespace triorder::test {

std::string make_glb(const nlohmann::json& json, std::string binary) {
  std::string text = json.dump();
  text.resize((text.size() + 3) / 4 * 4, ' ');
  binary.resize((binary.size() + 3) / 4 * 4);
  std::string bytes = "glTF";
  for (const std::size_t word : {std::size_t{2}, 28 + text.size() + binary.size(), text.size()})
    append_little(bytes, word);
  bytes += "JSON" + text;
  append_little(bytes, binary.size());
  return bytes.append("BIN\0", 4) + binary;
}

std::string seamed_grid_glb() {
  constexpr int side = 12;
  constexpr int row = side + 1;
  std::array<std::string, 3> views;
  for (int step = 0; step < side * side; ++step) {
    const int square = step * 37 % (side * side);
    const int v = square / side * row + square % side + (square >= side * side / 2 ? row : 0);
    for (const int corner : {v, v + 1, v + row + 1, v, v + row + 1, v + row})
      append_little(views[0], corner, 2);
  }
  for (int v = 0; v < row * (row + 1); ++v) {
    const auto x = static_cast<float>(v % row);
    const int y = v / row - (v / row > side / 2 ? 1 : 0);
    const float length = std::sqrt(x * x / 64 + 1);
    append_little(views[1], std::array{x, static_cast<float>(y), x * x / 16});
    append_little(views[2], std::array{-x / 8 / length, 0.0F, 1 / length});
  }
  nlohmann::json json = nlohmann::json::parse(R"({"asset": {"version": "2.0"},
      "meshes": [{"primitives": [{"attributes": {"POSITION": 1, "NORMAL": 2}, "indices": 0}]}],
      "accessors": [{"bufferView": 0, "componentType": 5123, "count": 864, "type": "SCALAR"},
        {"bufferView": 1, "componentType": 5126, "count": 182, "type": "VEC3", "min": [0, 0, 0], "max": [12, 12, 9]},
        {"bufferView": 2, "componentType": 5126, "count": 182, "type": "VEC3"}]})");
  std::string binary;
  for (const std::string& view : views) {
    json["bufferViews"].push_back(
        {{"buffer", 0}, {"byteOffset", binary.size()}, {"byteLength", view.size()}});
    binary += view;
  }
  json["buffers"][0]["byteLength"] = binary.size();
  return make_glb(json, binary);
}

double fifo16_acmr(const std::vector<unsigned>& indices) {
  return meshopt_analyzeVertexCache(indices.data(), indices.size(), std::ranges::max(indices) + 1, 16, 0, 0)
      .acmr;
}

GlbContents::GlbContents(const std::string& bytes) {
  const std::size_t json_size = read_little(bytes, 12);
  json = nlohmann::json::parse(bytes.substr(20, json_size));
  const std::size_t chunk_size = read_little(bytes, 20 + json_size);
  const std::size_t length = json.at("buffers").at(0).at("byteLength");
  if (read_little(bytes, 8) != bytes.size() || json_size % 4 != 0 || chunk_size != (length + 3) / 4 * 4 ||
      28 + json_size + chunk_size > bytes.size())
    throw std::runtime_error("a length in the GLB is wrong");
  binary = bytes.substr(28 + json_size, length);
}

std::string GlbContents::stretch(const nlohmann::json& object) const {
  std::string bytes = binary.substr(object.value("byteOffset", 0U), object.at("byteLength"));
  if (bytes.size() != object.at("byteLength")) throw std::runtime_error("a view runs past its buffer");
  return bytes;
}

std::vector<std::string> GlbContents::elements(std::size_t accessor) const {
  const nlohmann::json& object = json.at("accessors").at(accessor);
  const int component = object.at("componentType");
  const std::string type = object.at("type");
  const std::size_t width = type == "SCALAR" ? 1 : type.back() - '0';
  const std::size_t size = width * (component >= 5125 ? 4 : component >= 5122 ? 2 : 1);
  const std::size_t number = object.at("bufferView");
  const std::size_t stride = json.at("bufferViews").at(number).value("byteStride", size);
  const std::string bytes = view(number);
  std::vector<std::string> values(object.at("count").get<std::size_t>());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = bytes.substr(object.value("byteOffset", 0U) + i * stride, size);
  if (values.back().size() != size) throw std::runtime_error("an accessor runs past its view");
  return values;
}

std::vector<unsigned> GlbContents::indices() const {
  std::vector<unsigned> all;
  for (const std::string& index : elements(json.at("meshes").at(0).at("primitives").at(0).at("indices")))
    all.push_back(read_little(index, 0, index.size()));
  return all;
}

std::vector<GlbContents::Triangle> GlbContents::triangles() const {
  std::vector<std::string> corners;
  for (const nlohmann::json& primitive : json.at("meshes").at(0).at("primitives")) {
    if (primitive.value("mode", 4) != 4) continue;
    std::vector<std::string> vertices(elements(primitive.at("attributes").at("POSITION")).size());
    nlohmann::json sets = primitive.value("targets", nlohmann::json::array());
    sets.push_back(primitive.at("attributes"));
    for (const nlohmann::json& set : sets) {
      for (const nlohmann::json& accessor : set) {
        const std::vector<std::string> values = elements(accessor);
        for (std::size_t v = 0; v < vertices.size(); ++v) vertices[v] += values.at(v);
      }
    }
    if (!primitive.contains("indices")) {
      corners.insert(corners.end(), vertices.begin(), vertices.end());
      continue;
    }
    for (const std::string& index : elements(primitive.at("indices")))
      corners.push_back(vertices.at(read_little(index, 0, index.size())));
  }
  std::vector<Triangle> all;
  for (std::size_t c = 0; c < corners.size(); c += 3)
    all.push_back({corners[c], corners[c + 1], corners[c + 2]});
  return all;
}

std::vector<GlbContents::Triangle> GlbContents::sorted_triangles() const {
  std::vector<Triangle> all = triangles();
  for (Triangle& triangle : all) std::ranges::rotate(triangle, std::ranges::min_element(triangle));
  std::ranges::sort(all);
  return all;
}

}  // namespace triorder::test
