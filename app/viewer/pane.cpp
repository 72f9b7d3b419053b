#include "viewer/pane.hpp"

#include <utility>

#include "mesh/geometry.hpp"
#include "support/basics.hpp"

namespace triorder::app {
namespace {

Mesh flatten(const Candidate& candidate, const TutteDrawing& drawing) {
  Mesh mesh;
  for (const Vec2& position : drawing.positions) mesh.positions.push_back({position[0], position[1], 0});
  for (const auto& [a, b] : candidate.sequence.midpoints) {
    mesh.positions.push_back(to_vec3((to_glm(mesh.positions[a]) + to_glm(mesh.positions[b])) / 2.0));
  }
  mesh.indices = candidate.sequence.indices;
  return mesh;
}

}  // namespace

Index played_triangles(double played, const Candidate& candidate) {
  return to_index(std::llround(played * static_cast<double>(candidate.drawn.triangle_count())));
}

void Pane::load(const Box& box) {
  const Candidate& candidate = *scene_.candidate;
  flat_mesh_ = scene_.flat ? flatten(candidate, *scene_.flat) : Mesh();
  canvas_.emplace(mesh(), scene_.flat ? Box{{-0.98, 0, 0}, {0.98, 0, 0}} : box);
  std::vector<Index> added;
  for (std::size_t i = 0; i < candidate.sequence.indices.size(); ++i) {
    if (candidate.sequence.indices[i] >= candidate.original_vertices) added.push_back(mesh().indices[i]);
  }
  canvas_->mark(mesh(), added);
}

void Pane::paint(const Painter& painter, bool software) {
  if (!picture_ || picture_->width() != scene_.width || picture_->height() != scene_.height) {
    smooth_.reset();
    picture_.emplace(scene_.width, scene_.height);
  }
  if (scene_.curve && !canvas_->is_traced()) canvas_->trace_order(mesh());
  const Index played = played_triangles(scene_.played, *scene_.candidate);
  painting_ = {.view = scene_.camera.view(),
               .projection = scene_.camera.lens(ratio(scene_.width, scene_.height)),
               .ranges = std::vector<TriangleRange>(),
               .wireframe = scene_.wireframe,
               .curve = scene_.curve,
               .marks = scene_.marks && scene_.played == 1,
               .pixel_scale = scene_.pixel_scale};
  for (const TriangleRange& range : visible_) {
    if (range.first < played)
      painting_.ranges->push_back({range.first, std::min(range.end(), played) - range.first});
  }
  // Multisampling makes a software renderer several times slower.
  if (software && mesh().triangle_count() > 100'000) return painter.paint(*picture_, *canvas_, painting_);
  if (!smooth_) smooth_.emplace(scene_.width, scene_.height, 4);
  painter.paint(*smooth_, *canvas_, painting_);
  smooth_->copy_to(*picture_);
}

void Pane::show(const Painter& painter, const Scene& scene, const Box& box, const NamedCache& cache,
                bool software) {
  if (scene == scene_) return;
  const Scene before = std::exchange(scene_, scene);
  pixel_triangles_.clear();
  const bool new_mesh = scene.candidate != before.candidate || scene.flat != before.flat;
  if (new_mesh) canvas_.reset();
  if (!scene.candidate || (!new_mesh && !canvas_)) return;
  try {
    const Candidate& candidate = *scene.candidate;
    if (new_mesh) load(box);
    if (new_mesh || scene.cache != before.cache) misses_ = candidate.simulate(cache.model).triangle_misses;
    if (new_mesh || scene.cache != before.cache || scene.color_mode != before.color_mode) {
      Coloring coloring = color_triangles(candidate, scene.color_mode, cache);
      canvas_->set_colors(coloring.colors);
      legend_ = std::move(coloring.legend);
    }
    if (!scene.culler) {
      visible_ = {{0, to_index(candidate.drawn.triangle_count())}};
    } else if (scene.culler != before.culler || scene.culling_eye != before.culling_eye) {
      cull_figures_ = scene.culler->update(scene.culling_eye);
      cull_figures_.back_facing_fraction = scene.culler->back_facing_fraction(scene.culling_eye);
      visible_.assign(scene.culler->ranges().begin(), scene.culler->ranges().end());
    }
    paint(painter, software);
  } catch (...) {
    canvas_.reset();
    throw;
  }
}

std::optional<unsigned> Pane::texture() const {
  return canvas_ ? std::optional(picture_->texture()) : std::nullopt;
}

Index Pane::triangle_at(const Painter& painter, int x, int y) {
  if (!canvas_ || x < 0 || y < 0 || x >= scene_.width || y >= scene_.height) return no_index;
  if (pixel_triangles_.empty()) {
    // Filled first, so that a failure is not repeated in every frame.
    pixel_triangles_.assign(static_cast<std::size_t>(scene_.width) * scene_.height, no_index);
    pixel_triangles_ =
        painter.triangles_at_pixels(Framebuffer(scene_.width, scene_.height), *canvas_, painting_);
  }
  return pixel_triangles_[static_cast<std::size_t>(y) * scene_.width + x];
}

}  // namespace triorder::app
