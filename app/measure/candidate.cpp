#include "measure/candidate.hpp"

#include "gpu/stopwatch.hpp"
#include "mesh/index_stream.hpp"
#include "orderings/ordering.hpp"
#include "orderings/overdraw.hpp"

namespace triorder::app {

std::vector<NamedCache> usual_caches(std::string_view renderer) {
  std::vector<NamedCache> caches;
  for (const char* name : {"fifo:16", "fifo:32", "nvidia", "amd"})
    caches.push_back({name, parse_cache_model(name)});
  if (renderer.starts_with("llvmpipe")) caches.push_back({"llvmpipe", parse_cache_model("llvmpipe")});
  return caches;
}

std::string Candidate::label() const {
  return info.name + (info.peer ? " (peer)" : "") +
         (strips && stream.primitive == Primitive::list ? " as a list" : "") +
         (overdraw_threshold ? " + peer's overdraw pass" : "");
}

Sequence Candidate::drawn_sequence() const {
  return {
      .indices = drawn.indices, .part_starts = sequence.part_starts, .strip_starts = sequence.strip_starts};
}

CacheStats Candidate::simulate(const CacheModel& model) const {
  return simulate_cache(stream, drawn.vertex_count(), model);
}

Sequence build_sequence(const Mesh& mesh, std::string_view ordering, const BuildSettings& settings) {
  Sequence sequence = order(mesh, ordering, settings.order);
  if (!settings.overdraw_threshold) return sequence;
  return reduce_overdraw(mesh, std::move(sequence), static_cast<float>(*settings.overdraw_threshold));
}

void prepare_candidate(Candidate& candidate, const Mesh& mesh, const BuildSettings& settings) {
  candidate.drawn = apply(mesh, candidate.sequence, settings.order.vertices_renumbered);
  const Sequence renumbered = candidate.drawn_sequence();
  candidate.stream = encode(renumbered, Primitive::strip);
  candidate.strips.reset();
  if (candidate.stream.primitive == Primitive::list) return;
  candidate.strips = strip_cost(candidate.stream);
  if (settings.primitive == Primitive::list) candidate.stream = encode(renumbered, Primitive::list);
}

Candidate build_candidate(const Mesh& mesh, std::string_view ordering, const BuildSettings& settings) {
  Candidate candidate{.info = find_ordering(ordering).info,
                      .options = settings.order,
                      .overdraw_threshold = settings.overdraw_threshold,
                      .original_triangles = mesh.triangle_count(),
                      .original_vertices = mesh.vertex_count()};
  candidate.options.progress = {};
  const Stopwatch stopwatch;
  candidate.sequence = build_sequence(mesh, ordering, settings);
  candidate.build_ms = stopwatch.elapsed_ms();
  prepare_candidate(candidate, mesh, settings);
  return candidate;
}

}  // namespace triorder::app
