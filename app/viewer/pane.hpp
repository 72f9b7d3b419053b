// The picture of one ordering. It is painted again only when something in it has changed.
#pragma once

#include <optional>
#include <string>

#include "gpu/painter.hpp"
#include "internal/diagnostics.hpp"
#include "measure/culler.hpp"
#include "report/coloring.hpp"
#include "viewer/camera.hpp"

namespace triorder::app {

/// Everything that the picture depends on.
struct Scene {
  SharedCandidate candidate;
  std::shared_ptr<const TutteDrawing> flat;  ///< Shown instead of the model's own positions.
  std::shared_ptr<Culler> culler;
  glm::dvec3 culling_eye{0};
  Camera camera;
  std::string color_mode;
  std::string cache;
  double played = 1;
  bool wireframe = false;
  bool curve = false;
  bool marks = false;
  int width = 0;
  int height = 0;
  float pixel_scale = 1;

  bool operator==(const Scene&) const = default;
};

class Pane {
 public:
  /// Throws Error or std::bad_alloc if memory runs out, once for each candidate, and then shows nothing.
  void show(const Painter& painter, const Scene& scene, const Box& box, const NamedCache& cache,
            bool software);

  const Scene& scene() const { return scene_; }
  std::optional<unsigned> texture() const;
  const Legend& legend() const { return legend_; }
  const CullFigures& cull_figures() const { return cull_figures_; }
  const std::vector<TriangleRange>& visible_ranges() const { return visible_; }

  /// The triangle at a pixel, or no_index. The first call after a change draws the model once more.
  Index triangle_at(const Painter& painter, int x, int y);
  unsigned misses(Index triangle) const { return misses_[triangle]; }

 private:
  void load(const Box& box);
  void paint(const Painter& painter, bool software);
  const Mesh& mesh() const { return scene_.flat ? flat_mesh_ : scene_.candidate->drawn; }

  Scene scene_;
  Mesh flat_mesh_;
  std::optional<Canvas> canvas_;
  std::optional<Framebuffer> picture_;
  std::optional<Framebuffer> smooth_;
  Painting painting_;
  Legend legend_;
  CullFigures cull_figures_;
  std::vector<TriangleRange> visible_;
  std::vector<std::uint8_t> misses_;
  std::vector<Index> pixel_triangles_;
};

/// How many triangles a playback position from 0 to 1 shows.
Index played_triangles(double played, const Candidate& candidate);

}  // namespace triorder::app
