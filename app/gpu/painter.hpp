// Pictures of a model for people to look at. Nothing here is timed.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "gpu/color.hpp"
#include "gpu/objects.hpp"
#include "mesh/geometry.hpp"
#include "support/basics.hpp"
#include "triorder/cull.hpp"

namespace triorder::app {

inline constexpr Color curve_color{255, 255, 255};
inline constexpr Color jump_color{255, 96, 84};
inline constexpr Color mark_color{255, 70, 200};
inline constexpr Color again_color{255, 56, 56};
inline constexpr Color undrawn_color{170, 180, 200, 36};
inline constexpr Color dropped_color{255, 150, 135, 84};

/// A box about the centre of the scene, with every placement of every part. Scaled to the unit sphere, it
/// makes the scene just fill the view, from the orbit's distance and the direction of `view`.
Box framing_box(const Mesh& mesh, const glm::dmat4& view = glm::dmat4(1));

enum class Marking { added, again };

/// A dot on a vertex, which is shown whenever a triangle is.
struct Mark {
  Index vertex = 0;
  Index triangle = 0;
};

/// A mesh of triangles in GPU memory, with `box` scaled to the unit sphere.
class Canvas {
 public:
  Canvas(const Mesh& mesh, const Box& box);

  /// One for each triangle.
  void set_colors(std::span<const Color> colors);

  /// Makes the curve through the triangles of the same mesh, in their order.
  void trace_order(const Mesh& mesh);
  bool is_traced() const { return curve_.has_value(); }

  /// Their triangles ascend.
  void mark(Marking marking, const Mesh& mesh, std::span<const Mark> marks);

  /// Edges by their two vertices, in groups that each get a colour.
  void set_cuts(const Mesh& mesh, std::span<const std::vector<std::array<Index, 2>>> groups);

 private:
  friend class Painter;

  struct Points {
    explicit Points(std::span<const glm::vec4> points);
    GlObject array{GlObject::Kind::vertex_array};
    GlObject buffer{GlObject::Kind::buffer};
    int count;
  };
  struct Marks {
    Points points;
    std::vector<Index> triangles;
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
  std::array<std::optional<Marks>, 2> marks_;  // By Marking.
  std::vector<Points> cuts_;
  Index dot_stride_;
  std::optional<Points> dots_;  // A corner of one triangle in every `dot_stride_`.
};

struct Painting {
  glm::dmat4 view{1};
  glm::dmat4 projection{1};
  std::optional<std::vector<TriangleRange>> ranges;  ///< The triangles to show, if not all.
  std::vector<TriangleRange> ghosts;                 ///< Seen through.
  Color ghost_color = undrawn_color;
  TriangleRange copied{0, no_index};  ///< Those to show in the further placements of their parts.
  std::vector<Color> cut_colors;      ///< For each of the first groups of cuts.
  bool clears = true;                 ///< Otherwise it adds to what the target holds.
  bool wireframe = false;
  bool curve = false;  ///< With jumps between triangles that share no edge dashed.
  bool added_marks = false;
  bool again_marks = false;
  float pixel_scale = 1;
};

class Painter {
 public:
  /// Draws a small trial picture. Throws Error if the driver cannot.
  Painter();

  /// Both sides of each triangle are shown, so that holes and wrong winding hide nothing.
  void paint(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const;

  /// A sketch that takes about the same time for any model.
  void paint_dots(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const;

  /// Paints for read_triangles. Ghosts count, and so do the jumps of the curve, for the triangle that they
  /// lead to.
  void number(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const;

 private:
  bool numbers_triangles() const;
  void use_surface(const Canvas& canvas, const Painting& painting, int pass) const;
  void draw_ranges(std::span<const TriangleRange> ranges, Index& unflushed) const;
  void draw_surface(const Canvas& canvas, const Painting& painting, int pass) const;
  void draw_ghosts(const Canvas& canvas, const Painting& painting, int pass) const;
  void use_overlay(const Framebuffer& target, const Painting& painting, bool as_numbers) const;
  void draw_curve(const Canvas& canvas, const Painting& painting) const;
  void draw_marks(const Framebuffer& target, const Canvas& canvas, const Painting& painting,
                  Marking marking) const;
  void draw_overlays(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const;

  Program surface_;
  Program dotted_;  // The same, but never with a geometry shader, which would take no points.
  Program overlay_;
};

/// Each pixel's triangle or no_index, top row first.
std::vector<Index> read_triangles(const Framebuffer& target);

}  // namespace triorder::app
