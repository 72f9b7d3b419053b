// The off-screen scene in which frames are timed: the same state for every ordering, and nothing else.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "gpu/timed_shader.hpp"
#include "mesh/geometry.hpp"
#include "mesh/index_stream.hpp"

namespace triorder::app {

/// What the GPU has to do for a frame.
struct Workload {
  static constexpr unsigned max_vertex_load = 16384;
  static constexpr unsigned max_instances = 4096;
  static constexpr unsigned max_side = 16384;
  static constexpr unsigned min_stride = 12;
  static constexpr unsigned max_stride = 256;

  unsigned width = 512;
  unsigned height = 512;
  unsigned vertex_load = 128;   ///< Dependent sines in the vertex shader.
  unsigned instances = 0;       ///< Copies of the model, side by side. 0 until default_instances has chosen.
  unsigned vertex_stride = 32;  ///< Bytes, a multiple of 4: position, then normal and texcoord if they fit.
  bool short_indices = false;   ///< 16 bits, for meshes that have few enough vertices.
  std::string shader_name;      ///< Both are empty for the built-in vertex shader.
  std::string shader_source;

  bool operator==(const Workload&) const = default;
};

/// A stretch of a mesh's index stream.
struct StageDraw {
  Index first = 0;
  Index count = 0;
  bool clockwise = false;
};

/// One draw for each part.
std::vector<StageDraw> whole_parts(const Mesh& mesh, const IndexStream& stream);

/// A mesh in GPU memory, with `box` scaled to the unit sphere.
class StageMesh {
 public:
  StageMesh(const Mesh& mesh, const IndexStream& stream, const Box& box, const Workload& workload);

  bool has_short_indices() const { return index_bytes_ == 2; }

 private:
  friend class Stage;

  GlObject array_{GlObject::Kind::vertex_array};
  GlObject vertices_{GlObject::Kind::buffer};
  GlObject indices_{GlObject::Kind::buffer};
  Primitive primitive_;
  std::size_t index_bytes_;
};

class Stage {
 public:
  /// Throws Error, with the compiler's messages, if the workload's shader is faulty.
  explicit Stage(const Workload& workload);

  /// What makes the user's shader unlike the one they mean to time.
  const std::vector<std::string>& notices() const { return shader_.notices(); }
  bool takes_vertex_load() const { return shader_.takes_vertex_load(); }

  /// Clears, and draws each instance into a tile of its own, so that instances add vertices but no pixels.
  /// Depth testing and back-face culling are on.
  /// A software renderer shades vertices before a draw call returns, which can take seconds. Given `go_on`,
  /// long lists are drawn in pieces, and the frame is abandoned when that returns false.
  void draw_frame(const StageMesh& mesh, std::span<const StageDraw> draws, const glm::dmat4& view_projection,
                  const std::function<bool()>& go_on = {});

  Image picture() const { return target_.read(); }

 private:
  Workload workload_;
  Framebuffer target_;
  TimedShader shader_;
  std::vector<bool> clockwise_;
  std::vector<int> counts_;
  std::vector<const void*> offsets_;
};

}  // namespace triorder::app
