// GLB files, made and taken apart without the library.
#pragma once

#include <array>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace triorder::test {

std::string make_glb(const nlohmann::json& json, std::string binary);

/// A curved grid of 12 by 12 squares in a bad order, with one row of its vertices twice. Its views and
/// accessors are the indices, the positions and the normals.
std::string seamed_grid_glb();

/// By meshoptimizer's count.
double fifo16_acmr(const std::vector<unsigned>& indices);

class GlbContents {
 public:
  /// Throws if a length in the file is wrong.
  explicit GlbContents(const std::string& bytes);

  std::string bytes() const { return make_glb(json, binary); }

  /// The bytes that an object with a byteOffset and a byteLength covers.
  std::string stretch(const nlohmann::json& object) const;
  std::string view(std::size_t number) const { return stretch(json.at("bufferViews").at(number)); }

  /// Of an accessor that is not sparse.
  std::vector<std::string> elements(std::size_t accessor) const;

  /// Of the first primitive.
  std::vector<unsigned> indices() const;

  /// Each corner is the bytes of all its attributes and morph targets.
  using Triangle = std::array<std::string, 3>;
  std::vector<Triangle> triangles() const;

  /// The same for any order of the triangles, and any first corner.
  std::vector<Triangle> sorted_triangles() const;

  nlohmann::json json;
  std::string binary;
};

}  // namespace triorder::test
