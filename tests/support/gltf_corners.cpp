#include "support/gltf_corners.hpp"

#include <algorithm>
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
