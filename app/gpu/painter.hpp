// Pictures of a model for people to look at. Nothing here is timed.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "gpu/color.hpp"
#include "gpu/objects.hpp"
#include "mesh/geometry.hpp"
#include "triorder/cull.hpp"

namespace triorder::app {

inline constexpr Color curve_color{255, 255, 255};
inline constexpr Color jump_color{255, 96, 84};
inline constexpr Color mark_color{255, 70, 200};

/// A box about the centre of the scene, with every placement of every part. Scaled to the unit sphere, it
/// makes the scene just fill the view from the start of the orbit.
Box framing_box(const Mesh& mesh);

/// A mesh of triangles in GPU memory, with `box` scaled to the unit sphere.
class Canvas {
 public:
  Canvas(const Mesh& mesh, const Box& box);

  /// One for each triangle.
  void set_colors(std::span<const Color> colors);

  /// Makes the curve through the triangles of the same mesh, in their order.
  void trace_order(const Mesh& mesh);
  bool is_traced() const { return curve_.has_value(); }

  void mark(const Mesh& mesh, std::span<const Index> vertices);

 private:
  friend class Painter;

  struct Points {
    explicit Points(std::span<const glm::vec4> points);
    GlObject array{GlObject::Kind::vertex_array};
    GlObject buffer{GlObject::Kind::buffer};
    int count;
  };
  struct Copy {
    TriangleRange triangles;
    glm::dmat4 placement;
  };

  Box box_;
  Index triangles_;
  std::vector<Copy> copies_;
  GlObject array_{GlObject::Kind::vertex_array};
  GlObject positions_{GlObject::Kind::buffer};
  GlObject indices_{GlObject::Kind::buffer};
  GlObject colors_{GlObject::Kind::texture};
  std::optional<Points> curve_;
  std::optional<Points> marks_;
};

struct Painting {
  glm::dmat4 view{1};
  glm::dmat4 projection{1};
  std::optional<std::vector<TriangleRange>> ranges;  ///< The triangles to show, if not all.
  bool wireframe = false;
  bool curve = false;  ///< With jumps between triangles that share no edge dashed.
  bool marks = false;
  float pixel_scale = 1;
};

class Painter {
 public:
  /// Draws a small trial picture. Throws Error if the driver cannot.
  Painter();

  /// Both sides of each triangle are shown, so that holes and wrong winding hide nothing.
  void paint(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const;

  /// Each pixel's triangle or no_index, top row first. It overwrites `target`.
  std::vector<Index> triangles_at_pixels(const Framebuffer& target, const Canvas& canvas,
                                         const Painting& painting) const;

 private:
  bool numbers_triangles() const;
  void draw_surface(const Canvas& canvas, const Painting& painting, int pass) const;
  void draw_overlays(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const;

  Program surface_;
  Program overlay_;
};

}  // namespace triorder::app
