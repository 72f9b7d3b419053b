// What the user does to the picture: aiming the camera, isolating a part, playing, and freezing the eye.
#include <algorithm>
#include <span>
#include <utility>

#include "mesh/geometry.hpp"
#include "support/basics.hpp"
#include "viewer/viewer.hpp"

namespace triorder::app {

// A program ends with an empty stack, so its tab opens in the middle of it.
void Viewer::open_tab(PlotTab wanted) {
  const PlotTab before = std::exchange(tab, wanted);
  if ((before == PlotTab::stack) != (tab == PlotTab::stack)) playback.go_to(tab == PlotTab::stack ? 2 : 5, 5);
}

void Viewer::fit() {
  camera = tutte ? Camera::from_the_front() : Camera();
  if (!part || tutte) return;
  const Mesh& mesh = bench.model()->model.mesh;
  const Part& own = mesh.parts[*part];
  std::vector<Vec3> points;
  for (std::size_t i = 3 * mesh.first_triangle(own.first_face);
       i < 3 * mesh.first_triangle(own.first_face + own.face_count); ++i) {
    points.push_back(to_vec3(bench.model()->box.normalised(mesh.positions[mesh.indices[i]])));
  }
  const glm::dvec3 center = bounding_box(points).center();
  double radius = 0;
  for (const Vec3& point : points) radius = std::max(radius, glm::distance(center, to_glm(point)));
  camera.frame(center, 1.05 * radius);
}

void Viewer::isolate(std::optional<Index> wanted) {
  part = wanted;
  playback.go_to(1, 1);
  fit();
}

void Viewer::next_part() {
  const Index next = part ? *part + 1 : 0;
  isolate(next < bench.model()->model.mesh.parts.size() ? std::optional(next) : std::nullopt);
  go_to_tab = PlotTab::parts;
}

void Viewer::toggle_tutte() {
  tutte = !tutte;
  bench.retry(bench.choices.ordering);
  fit();
}

void Viewer::toggle_frozen_eye() {
  if (frozen) {
    camera = *std::exchange(frozen, std::nullopt);
    return;
  }
  if (tutte) toggle_tutte();
  frozen = camera;
  camera.step_aside(ratio(panes[0].scene().width, panes[0].scene().height));
}

Index Viewer::steps() const {
  const Scene& scene = panes[0].scene();
  return scene.film ? scene.film->length() : scene.shown.count;
}

void Viewer::show_playback() {
  if (tab != PlotTab::stack) go_to_tab = PlotTab::playback;
}

void Viewer::toggle_playing() {
  playback.toggle();
  show_playback();
}

void Viewer::go_to_step(long long step) {
  playback.go_to(step, steps());
  show_playback();
}

// From the end, a step on begins again.
void Viewer::step(int way) {
  const long long done = playback.steps_done(steps());
  go_to_step(way > 0 && done == steps() && tab != PlotTab::playback && tab != PlotTab::stack ? 1
                                                                                             : done + way);
}

void Viewer::step_to_batch_end(int way) {
  const Scene& scene = panes[0].scene();
  if (!scene.trace) return step(way);
  const Index end = scene.shown.first + playback.steps_done(steps());
  if (end == (way > 0 ? scene.shown.end() : scene.shown.first)) return;
  const Index goal = way > 0 ? scene.trace->batch_of(end).end : scene.trace->batch_of(end - 1).first;
  go_to_step(goal - scene.shown.first);
}

void Viewer::go_to_triangle(Index triangle, std::size_t pane) {
  const Scene& scene = panes[pane].scene();
  if (scene.film) return go_to_step(scene.film->steps_to_draw(triangle));
  playback.go_to(triangle + 1 - scene.shown.first, scene.shown.count);
  show_playback();
}

void Viewer::toggle_following() {
  following = !following;
  followed_ = no_index;
  if (!following) return fit();
  show_playback();
  const Scene& scene = panes[0].scene();
  if (!panes[0].texture()) return;
  // Near enough for some sixteen edges across the view.
  const Index stride = std::max<Index>(scene.shown.count / 500, 1);
  std::vector<double> edges;
  for (Index t = scene.shown.first; t < scene.shown.end(); t += stride) {
    const std::span<const Index> corners = scene.candidate->drawn.face(t);
    edges.push_back(glm::distance(panes[0].position(corners[0]), panes[0].position(corners[1])));
  }
  if (edges.empty()) return;
  std::ranges::sort(edges);
  camera.frame(glm::dvec3(0), std::min(5 * edges[edges.size() / 2], 1.0));
}

void Viewer::follow(const Candidate& candidate, Index triangle) {
  const Pane& pane = panes[0];
  if (!following || triangle == no_index || !pane.texture() || pane.scene().candidate.get() != &candidate)
    return;
  if (std::exchange(followed_, triangle) == triangle) return;
  const std::span<const Index> corners = candidate.drawn.face(triangle);
  const glm::dvec3 a = pane.position(corners[0]);
  const glm::dvec3 b = pane.position(corners[1]);
  const glm::dvec3 c = pane.position(corners[2]);
  const bool mirrored = !tutte && candidate.drawn.parts[part_of(candidate, triangle)].clockwise;
  camera.keep_in_view((a + b + c) / 3.0, unit_or_zero(glm::cross(b - a, c - a)) * (mirrored ? -1.0 : 1.0));
}

std::size_t part_of(const Candidate& candidate, Index triangle) {
  const std::vector<Index>& starts = candidate.sequence.part_starts;
  return static_cast<std::size_t>(std::ranges::upper_bound(starts, triangle) - starts.begin() - 1);
}

}  // namespace triorder::app
