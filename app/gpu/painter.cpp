#include "gpu/painter.hpp"

#include <fmt/format.h>
#include <glad/gl.h>

#include <algorithm>
#include <cmath>
#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <utility>

#include "gpu/orbit.hpp"
#include "shaders.hpp"
#include "support/basics.hpp"
#include "triorder/error.hpp"

namespace triorder::app {
namespace {

enum Pass { shaded, inked, numbered, ghostly, dotted };

constexpr Index most_dots = 60'000;

// Few enough for the slowest GPU to stay far from the two seconds at which Windows resets its driver.
constexpr Index triangles_a_submission = 1 << 21;

glm::vec4 to_vec4(Color color) {
  return glm::vec4(color.r, color.g, color.b, color.a) / 255.0F;
}

// Blends without hiding anything, for as long as it lives.
class Translucence {
 public:
  Translucence() {
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glDepthMask(GL_FALSE);
  }
  ~Translucence() {
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
  }
  Translucence(const Translucence&) = delete;
  Translucence& operator=(const Translucence&) = delete;
};

// A core profile has no wide lines, so they are drawn several times, a pixel apart.
template <class Draw>
void draw_wide(const Framebuffer& target, float pixel_scale, Draw draw) {
  for (int reach = static_cast<int>(std::lround(pixel_scale)), shift = -reach; shift <= reach; ++shift) {
    glViewport(shift, 0, target.width(), target.height());
    draw();
    glViewport(0, shift, target.width(), target.height());
    draw();
  }
  target.bind();
}

glm::dmat4 to_glm(const Matrix& matrix) {
  return glm::make_mat4(matrix.data());
}

TriangleRange triangles_of(const Mesh& mesh, const Part& part) {
  const Index first = to_index(mesh.first_triangle(part.first_face));
  return {first, to_index(mesh.first_triangle(part.first_face + part.face_count)) - first};
}

std::vector<TriangleRange> shown_ranges(const Painting& painting, Index triangles) {
  return painting.ranges.value_or(std::vector<TriangleRange>{{0, triangles}});
}

// The vertices, and the corners of a box round each further placement of a part.
std::vector<Vec3> scene_points(const Mesh& mesh) {
  std::vector<Vec3> points = mesh.positions;
  for (const Part& part : mesh.parts) {
    if (part.copies.empty()) continue;
    const TriangleRange range = triangles_of(mesh, part);
    std::vector<Vec3> used;
    for (Index i = 3 * range.first; i < 3 * range.end(); ++i) used.push_back(mesh.positions[mesh.indices[i]]);
    const Box own = bounding_box(used);
    for (const Matrix& copy : part.copies) {
      for (int corner = 0; corner < 8; ++corner) {
        const glm::bvec3 high((corner & 1) != 0, (corner & 2) != 0, (corner & 4) != 0);
        points.push_back(to_vec3(to_glm(copy) * glm::dvec4(glm::mix(own.low, own.high, high), 1)));
      }
    }
  }
  return points;
}

}  // namespace

Box framing_box(const Mesh& mesh, const glm::dmat4& view) {
  const glm::dmat3 turn(view);
  const std::vector<Vec3> points = scene_points(mesh);
  const Box box = bounding_box(points);
  double distance = 1.5;
  for (const Vec3& point : points) {
    const glm::dvec3 p = turn * box.normalised(point);
    distance =
        std::max(distance, p.z + 1.08 * std::max(std::abs(p.x), std::abs(p.y)) / std::tan(half_view_angle));
  }
  const glm::dvec3 half = (box.high - box.center()) * distance / orbit_radius;
  return {box.center() - half, box.center() + half};
}

Canvas::Points::Points(std::span<const glm::vec4> points) : count(static_cast<int>(points.size())) {
  glBindVertexArray(array.id());
  fill_buffer(buffer, GL_ARRAY_BUFFER, std::as_bytes(points));
  bind_attribute(0, 4, sizeof(glm::vec4), 0);
}

Canvas::Canvas(const Mesh& mesh, const Box& box)
    : box_(box), triangles_(to_index(mesh.triangle_count())), dot_stride_(triangles_ / most_dots + 1) {
  std::vector<Vec3> positions;
  positions.reserve(mesh.vertex_count());
  for (const Vec3& position : mesh.positions) positions.push_back(to_vec3(box.normalised(position)));
  glBindVertexArray(array_.id());
  fill_buffer(positions_, GL_ARRAY_BUFFER, std::as_bytes(std::span(positions)));
  bind_attribute(0, 3, sizeof(Vec3), 0);
  fill_buffer(indices_, GL_ELEMENT_ARRAY_BUFFER, std::as_bytes(std::span(mesh.indices)));

  std::vector<glm::vec4> dots;
  for (std::size_t t = 0; t < triangles_; t += dot_stride_)
    dots.emplace_back(triorder::to_glm(positions[mesh.indices[3 * t]]), 0);
  dots_.emplace(dots);

  const glm::dmat4 to_model = glm::scale(glm::translate(glm::dmat4(1), box.center()),
                                         glm::dvec3(box.radius() > 0 ? box.radius() : 1));
  const glm::dmat4 from_model = glm::inverse(to_model);
  for (const Part& part : mesh.parts) {
    for (const Matrix& copy : part.copies)
      copies_.push_back({triangles_of(mesh, part), from_model * to_glm(copy) * to_model});
  }
}

void Canvas::set_colors(std::span<const Color> colors) {
  const std::size_t largest = driver_limit(GL_MAX_TEXTURE_SIZE);
  if (colors.size() > largest * largest) {
    throw Error(fmt::format("this device's textures hold the colours of at most {} triangles, not {}",
                            largest * largest, colors.size()));
  }
  const std::size_t width = std::clamp<std::size_t>(colors.size(), 1, largest);
  const std::size_t height = (colors.size() + width - 1) / width;
  std::vector<Color> padded(colors.begin(), colors.end());
  padded.resize(width * height);
  glBindTexture(GL_TEXTURE_2D, colors_.id());
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, static_cast<GLsizei>(width), static_cast<GLsizei>(height), 0,
               GL_RGBA, GL_UNSIGNED_BYTE, padded.data());
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  check_opengl("storing colours");
}

// Two points for each triangle: the way in, and its centre. Between neighbours the way in is the middle of
// their edge, so that the curve stays on the surface.
void Canvas::trace_order(const Mesh& mesh) {
  std::vector<glm::vec4> points;
  points.reserve(2 * mesh.triangle_count());
  for (std::size_t t = 0; t < mesh.triangle_count(); ++t) {
    glm::dvec3 centre(0);
    glm::dvec3 way_in(0);
    int shared = 0;
    for (const Index v : mesh.face(t)) {
      const glm::dvec3 position = box_.normalised(mesh.positions[v]);
      centre += position / 3.0;
      if (t == 0 || std::count(&mesh.indices[3 * t - 3], &mesh.indices[3 * t], v) == 0) continue;
      way_in += position;
      ++shared;
    }
    points.emplace_back(shared >= 2 ? way_in / static_cast<double>(shared) : centre, shared >= 2 ? 0 : 1);
    points.emplace_back(centre, 0);
  }
  curve_.emplace(points);
}

void Canvas::mark(Marking marking, const Mesh& mesh, std::span<const Mark> marks) {
  std::vector<glm::vec4> points;
  std::vector<Index> triangles;
  points.reserve(marks.size());
  triangles.reserve(marks.size());
  for (const Mark& mark : marks) {
    points.emplace_back(box_.normalised(mesh.positions[mark.vertex]), 0);
    triangles.push_back(mark.triangle);
  }
  marks_[static_cast<std::size_t>(marking)] = Marks{Points(points), std::move(triangles)};
}

void Canvas::set_cuts(const Mesh& mesh, std::span<const std::vector<std::array<Index, 2>>> groups) {
  cuts_.clear();
  for (const auto& edges : groups) {
    std::vector<glm::vec4> points;
    for (const auto& edge : edges) {
      for (const Index v : edge) points.emplace_back(box_.normalised(mesh.positions[v]), 0);
    }
    cuts_.emplace_back(points);
  }
}

Painter::Painter()
    : surface_("surface", shaders::surface_vert, shaders::surface_frag),
      dotted_("surface", shaders::surface_vert, shaders::surface_frag),
      overlay_("overlay", shaders::overlay_vert, shaders::overlay_frag) {
  // Mesa's softpipe draws nothing, and reports nothing, where a fragment shader reads gl_PrimitiveID.
  if (numbers_triangles()) return;
  std::string fragment = shaders::surface_frag;
  fragment.insert(fragment.find('\n') + 1, "#define AFTER_GEOMETRY_SHADER\n");
  surface_ = Program("surface", shaders::surface_vert, fragment, shaders::surface_geom);
  if (!numbers_triangles()) throw Error("this OpenGL driver draws a trial picture wrongly");
}

// A square over the whole view, cut from the bottom left to the top right.
bool Painter::numbers_triangles() const {
  const Mesh square = make_mesh({{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}}, {0, 1, 2, 0, 2, 3});
  const Framebuffer target(2, 2);
  number(target, Canvas(square, {{-1, 0, 0}, {1, 0, 0}}), {});
  const std::vector<Index> triangles = read_triangles(target);
  return triangles.front() == 1 && triangles.back() == 0;
}

void Painter::use_surface(const Canvas& canvas, const Painting& painting, int pass) const {
  glEnable(GL_DEPTH_TEST);
  glDisable(GL_CULL_FACE);
  glDisable(GL_PRIMITIVE_RESTART);
  const Program& program = pass == dotted ? dotted_ : surface_;
  program.use();
  program.set("pass", pass);
  program.set("projection", painting.projection);
  program.set("model_view", painting.view);
  glBindTexture(GL_TEXTURE_2D, canvas.colors_.id());
  glBindVertexArray(canvas.array_.id());
}

void Painter::draw_ranges(std::span<const TriangleRange> ranges, Index& unflushed) const {
  for (const TriangleRange& range : ranges) {
    for (Index first = range.first; first < range.end();) {
      const Index count = std::min(range.end() - first, triangles_a_submission - unflushed);
      surface_.set("first_triangle", static_cast<int>(first));
      glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * count), GL_UNSIGNED_INT,
                     buffer_offset(3 * sizeof(Index) * first));
      first += count;
      unflushed = (unflushed + count) % triangles_a_submission;
      if (unflushed == 0) glFlush();
    }
  }
}

void Painter::draw_surface(const Canvas& canvas, const Painting& painting, int pass) const {
  use_surface(canvas, painting, pass);
  Index unflushed = 0;
  draw_ranges(shown_ranges(painting, canvas.triangles_), unflushed);
  // A copy is seen from elsewhere, so what the ranges cull does not apply to it.
  for (const Canvas::Copy& copy : canvas.copies_) {
    const Index first = std::max(copy.triangles.first, painting.copied.first);
    const Index end = std::min(copy.triangles.end(), painting.copied.end());
    if (first >= end) continue;
    surface_.set("model_view", painting.view * copy.placement);
    draw_ranges(std::array{TriangleRange{first, end - first}}, unflushed);
  }
}

void Painter::draw_ghosts(const Canvas& canvas, const Painting& painting, int pass) const {
  use_surface(canvas, painting, pass);
  surface_.set("ink", to_vec4(painting.ghost_color));
  Index unflushed = 0;
  draw_ranges(painting.ghosts, unflushed);
}

void Painter::use_overlay(const Framebuffer& target, const Painting& painting, bool as_numbers) const {
  overlay_.use();
  overlay_.set("model_view", painting.view);
  overlay_.set("projection", painting.projection);
  overlay_.set("viewport", glm::vec4(target.width(), target.height(), 0, 0));
  overlay_.set("dash_pixels", 3 * painting.pixel_scale);
  overlay_.set("jump_ink", to_vec4(jump_color));
  overlay_.set("numbered", as_numbers ? 1 : 0);
}

void Painter::draw_curve(const Canvas& canvas, const Painting& painting) const {
  if (!painting.curve || !canvas.curve_) return;
  overlay_.set("ink", to_vec4(curve_color));
  glBindVertexArray(canvas.curve_->array.id());
  for (const TriangleRange& range : shown_ranges(painting, canvas.triangles_)) {
    if (range.count == 0) continue;
    glDrawArrays(GL_LINE_STRIP, static_cast<GLint>(2 * range.first + 1),
                 static_cast<GLsizei>(2 * range.count - 1));
  }
}

void Painter::draw_marks(const Framebuffer& target, const Canvas& canvas, const Painting& painting,
                         Marking marking) const {
  const std::optional<Canvas::Marks>& marks = canvas.marks_[static_cast<std::size_t>(marking)];
  if (!marks) return;
  glBindVertexArray(marks->points.array.id());
  const auto place = [&](Index triangle) {
    return static_cast<GLint>(std::ranges::lower_bound(marks->triangles, triangle) -
                              marks->triangles.begin());
  };
  const auto draw = [&](Color color, float size) {
    overlay_.set("ink", to_vec4(color));
    glPointSize(size * painting.pixel_scale);
    for (const TriangleRange& range : shown_ranges(painting, canvas.triangles_))
      glDrawArrays(GL_POINTS, place(range.first), place(range.end()) - place(range.first));
  };
  // Together they cover little of the picture. Where there is room, a rim sets them off from any colour.
  const float room = static_cast<float>(std::min(target.width(), target.height())) / painting.pixel_scale /
                     std::sqrt(static_cast<float>(marks->triangles.size() + 1));
  const float size = std::clamp(std::round(room / 4), 2.0F, 5.0F);
  draw(marking == Marking::added ? mark_color : again_color, size);
  // At the same depth, so it fails the depth test where the dot is.
  if (size > 2) draw(backdrop_color, size + 2);
}

void Painter::draw_overlays(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const {
  use_overlay(target, painting, false);
  draw_curve(canvas, painting);
  // Toward the eye, or the surface would hide half of each mark.
  overlay_.set("model_view", glm::scale(glm::dmat4(1), glm::dvec3(0.995)) * painting.view);
  for (std::size_t group = 0; group < std::min(painting.cut_colors.size(), canvas.cuts_.size()); ++group) {
    overlay_.set("ink", to_vec4(painting.cut_colors[group]));
    glBindVertexArray(canvas.cuts_[group].array.id());
    draw_wide(target, group < 2 ? painting.pixel_scale : painting.pixel_scale / 3,
              [&] { glDrawArrays(GL_LINES, 0, canvas.cuts_[group].count); });
  }
  if (painting.added_marks) draw_marks(target, canvas, painting, Marking::added);
  if (painting.again_marks) draw_marks(target, canvas, painting, Marking::again);
}

void Painter::paint(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const {
  require_spare_memory();
  painting.clears ? target.clear(to_vec4(backdrop_color)) : target.bind();
  glEnable(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(1, 4);
  draw_surface(canvas, painting, shaded);
  glDisable(GL_POLYGON_OFFSET_FILL);
  if (painting.wireframe) {
    const Translucence translucence;
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    surface_.set("ink", glm::vec4(0, 0, 0, 0.3));
    draw_surface(canvas, painting, inked);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
  }
  draw_overlays(target, canvas, painting);
  const Translucence translucence;
  draw_ghosts(canvas, painting, ghostly);
  check_opengl("drawing the model");
}

void Painter::paint_dots(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const {
  require_spare_memory();
  target.clear(to_vec4(backdrop_color));
  use_surface(canvas, painting, dotted);
  const Index stride = canvas.dot_stride_;
  dotted_.set("dot_stride", static_cast<int>(stride));
  glPointSize(2 * painting.pixel_scale);
  glBindVertexArray(canvas.dots_->array.id());
  for (const TriangleRange& range : shown_ranges(painting, canvas.triangles_)) {
    const Index first = (range.first + stride - 1) / stride;
    const Index end = (range.end() + stride - 1) / stride;
    if (first == end) continue;
    dotted_.set("first_triangle", static_cast<int>(first * stride));
    glDrawArrays(GL_POINTS, static_cast<GLint>(first), static_cast<GLsizei>(end - first));
  }
  check_opengl("drawing the model");
}

void Painter::number(const Framebuffer& target, const Canvas& canvas, const Painting& painting) const {
  require_spare_memory();
  painting.clears ? target.clear(glm::vec4(0)) : target.bind();
  draw_surface(canvas, painting, numbered);
  draw_ghosts(canvas, painting, numbered);
  use_overlay(target, painting, true);
  draw_wide(target, painting.pixel_scale, [&] { draw_curve(canvas, painting); });
}

std::vector<Index> read_triangles(const Framebuffer& target) {
  const Image image = target.read();
  std::vector<Index> triangles(image.pixels.size() / 4);
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    const std::uint8_t* bytes = &image.pixels[4 * i];
    triangles[i] = (bytes[0] | bytes[1] << 8 | bytes[2] << 16 | Index{bytes[3]} << 24) - 1;
  }
  return triangles;
}

}  // namespace triorder::app
