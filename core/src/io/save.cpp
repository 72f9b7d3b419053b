// Writes a model in another order: through its source where that can be done, else from its mesh.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "internal/files.hpp"
#include "internal/named_files.hpp"
#include "io/dedupe.hpp"
#include "io/export.hpp"
#include "io/source.hpp"
#include "mesh/build.hpp"
#include "support/basics.hpp"
#include "support/random.hpp"
#include "text/uri.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_as_foreign() {
  throw Error("the sequence does not belong to this mesh");
}

// Finds which corners of its face a triangle joins.
class CornerFinder {
 public:
  explicit CornerFinder(const Mesh& mesh) : mesh_(mesh) {
    for (Index f = 0; !mesh.corners.empty() && f < mesh.face_count(); ++f) {
      const std::span<const Index> face = mesh.face(f);
      for (Index c = 0; face.size() > longest_search && c < face.size(); ++c)
        large_.emplace(key(f, face[c]), c);
    }
  }

  void append(Index f, std::span<const Index> triangle, std::vector<Index>& corners) const {
    const std::span<const Index> face = mesh_.face(f);
    const Index first = to_index(first_corner(mesh_, f));
    if (face.size() > 3) {
      for (const Index vertex : triangle) corners.push_back(first + find(f, vertex));
      return;
    }
    // A degenerate triangle has a vertex twice, and each of those corners may have data of its own.
    for (Index a = 0; a < 3; ++a) {
      const Index b = (a + 1) % 3;
      const Index c = (a + 2) % 3;
      if (face[a] != triangle[0] || face[b] != triangle[1] || face[c] != triangle[2]) continue;
      corners.insert(corners.end(), {first + a, first + b, first + c});
      return;
    }
    fail_as_foreign();
  }

 private:
  static constexpr std::size_t longest_search = 32;
  static std::uint64_t key(Index f, Index vertex) { return std::uint64_t{f} << 32 | vertex; }

  Index find(Index f, Index vertex) const {
    const std::span<const Index> face = mesh_.face(f);
    if (face.size() > longest_search) {
      const auto found = large_.find(key(f, vertex));
      if (found == large_.end()) fail_as_foreign();
      return found->second;
    }
    const auto found = std::find(face.begin(), face.end(), vertex);
    if (found == face.end()) fail_as_foreign();
    return to_index(found - face.begin());
  }

  const Mesh& mesh_;
  std::unordered_map<std::uint64_t, Index> large_;
};

// Also checks what the writers rely on: each face has its number of triangles, within its part.
std::vector<Index> sequence_corners(const Mesh& mesh, const Sequence& sequence, const Task& task) {
  if (sequence.indices.size() != mesh.indices.size() || sequence.faces.size() != mesh.triangle_count() ||
      sequence.part_starts.size() != mesh.parts.size() + 1 ||
      sequence.part_starts.back() != mesh.triangle_count()) {
    fail_as_foreign();
  }
  const CornerFinder finder(mesh);
  std::vector<Index> corners;
  corners.reserve(sequence.indices.size());
  std::vector<Index> drawn(mesh.face_count());
  for (std::size_t p = 0; p < mesh.parts.size(); ++p) {
    const Part& part = mesh.parts[p];
    if (sequence.part_starts[p] != mesh.first_triangle(part.first_face)) fail_as_foreign();
    const std::size_t end = mesh.first_triangle(part.first_face + part.face_count);
    for (std::size_t t = sequence.part_starts[p]; t < end; ++t) {
      task.tick(t, mesh.triangle_count());
      const Index f = sequence.faces[t];
      if (f - part.first_face >= part.face_count || ++drawn[f] > mesh.face(f).size() - 2) fail_as_foreign();
      finder.append(f, std::span(sequence.indices).subspan(3 * t, 3), corners);
    }
  }
  return corners;
}

// For each corner of the mesh, the first one in its part that has its vertex.
std::vector<Index> first_corners(const Mesh& mesh) {
  std::vector<Index> first(mesh.vertex_count());
  std::vector<Index> corners;
  for (const Part& part : mesh.parts) {
    const std::span<const Index> vertices = part_corners(mesh, part);
    for (std::size_t c = vertices.size(); c-- > 0;) first[vertices[c]] = to_index(corners.size() + c);
    for (const Index v : vertices) corners.push_back(first[v]);
  }
  return corners;
}

Output rewrite_source(const Model& model, const Sequence& sequence, const fs::path& path,
                      const SaveOptions& options, const SavePlan& plan, const Task& task) {
  Rewrite rewrite{.mesh = model.mesh,
                  .sequence = sequence,
                  .corners = sequence_corners(model.mesh, sequence, task.slice(0, 0.2)),
                  .deduped = !model.source_vertices.empty(),
                  .options = options,
                  .path = path,
                  .plan = plan,
                  .task = task.slice(0.2, 1)};
  rewrite.vertex_corners = rewrite.corners;
  if (model.source->welded || model.merged_vertices != 0) {
    std::vector<Index> first = first_corners(model.mesh);
    for (Index& corner : rewrite.vertex_corners) corner = first[corner];
    if (!model.source->welded) rewrite.twin_corners = std::move(first);
  }
  return model.source->rewrite(rewrite);
}

std::string join(const std::set<std::string>& items) {
  std::string list;
  for (const std::string& item : items) list += list.empty() ? item : ", " + item;
  return list;
}

Parsed read_back(const Output& output, Format format, const Task& task) {
  try {
    const OutputFile& file = output.files.back();
    Input input{.bytes = file.bytes,
                .path = file.path,
                .allow_outside_files = true,
                .unwritten = output.files,
                .task = task};
    return parse_model(std::move(input), format);
  } catch (const Error& error) {
    throw Error(fmt::format("not written, because it would not read back: {}", error.what()));
  }
}

// A sum over the triangles' corners that ignores their order and first corner, but not their winding.
// Degenerate ones are left out, since strips cannot hold them.
class Fingerprint {
 public:
  /// `hashes` is empty, or stands for each vertex's data besides its position.
  Fingerprint(const Mesh& mesh, std::vector<std::uint64_t> hashes) : hashes_(std::move(hashes)) {
    hashes_.resize(mesh.vertex_count());
    for (std::size_t v = 0; v < hashes_.size(); ++v) {
      for (const double x : mesh.precise_position(v)) mix_attribute(hashes_[v], x);
    }
  }

  std::uint64_t of(std::span<const Index> indices) const {
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < indices.size(); i += 3) {
      const std::uint64_t a = hashes_[indices[i]];
      const std::uint64_t b = hashes_[indices[i + 1]];
      const std::uint64_t c = hashes_[indices[i + 2]];
      if (a != b && b != c && c != a) sum += Random(a * (b >> 1) + b * (c >> 1) + c * (a >> 1)).next();
    }
    return sum;
  }

 private:
  std::vector<std::uint64_t> hashes_;
};

std::vector<std::uint64_t> vertex_hashes_of(const Model& model) {
  const std::vector<std::uint64_t>& read = model.source->vertex_hashes;
  if (read.empty() || model.source_vertices.empty()) return read;
  std::vector<std::uint64_t> hashes;
  hashes.reserve(model.source_vertices.size());
  for (const Index v : model.source_vertices) hashes.push_back(read.at(v));
  return hashes;
}

void check_same_triangles(const Model& model, const Sequence& sequence, const Output& output,
                          Parsed& written) {
  const Mesh& mesh = model.mesh;
  if (model.source->vertex_hashes.empty()) written.source->vertex_hashes.clear();
  const Fingerprint fingerprint(mesh, vertex_hashes_of(model));
  std::uint64_t sum = 0;
  for (std::size_t p = 0; p < mesh.parts.size(); ++p) {
    // Polygons that were left alone need not be cut as the sequence cuts them.
    const std::span<const Index> own = part_indices(mesh, p);
    const auto ordered =
        std::span(sequence.indices).subspan(3 * std::size_t{sequence.part_starts[p]}, own.size());
    sum += fingerprint.of(output.left.contains(p) ? own : ordered);
  }
  if (sum != Fingerprint(written.mesh, std::move(written.source->vertex_hashes)).of(written.mesh.indices))
    throw Error("not written, because it would read back with other triangles");
}

std::size_t polygon_count(const Mesh& mesh) {
  std::size_t count = 0;
  for (std::size_t f = 0; f < mesh.face_count(); ++f) count += mesh.face(f).size() > 3 ? 1 : 0;
  return count;
}

void prepare_rewrite(const Model& model, const Sequence& sequence, Format format, const fs::path& path,
                     const SaveOptions& options, const SavePlan& plan, const Task& task,
                     PreparedSave& prepared) {
  prepared.output = rewrite_source(model, sequence, path, options, plan, task.slice(0, 0.6));
  Parsed written = read_back(prepared.output, format, task.slice(0.6, 1));
  check_same_triangles(model, sequence, prepared.output, written);
  prepared.mesh = std::move(written.mesh);
  prepared.changes = prepared.output.changes;
  if (model.merged_vertices != 0)
    prepared.merged_vertices =
        vertices_by_part(model.mesh) + model.merged_vertices - vertices_by_part(prepared.mesh);
  const std::vector<std::size_t>& welded = model.source->weld_changes.in_parts;
  for (std::size_t p = 0; p < welded.size(); ++p) {
    if (!prepared.output.left.contains(p)) prepared.welded_corners += welded[p];
  }
}

void prepare_export(const Model& model, const Sequence& sequence, Format format, const fs::path& path,
                    const SaveOptions& options, const Task& task, PreparedSave& prepared) {
  if (format == Format::gltf) {
    throw Error("an ordering that adds vertices cannot be written as .gltf: name a .glb output");
  }
  if (model.source && !model.source->order_obstacle.empty() && keeps_name(*model.source, path))
    throw Error("the ordering adds vertices, so the model would lose its compression. Name another output");
  const Export exported(model, sequence, format, options.reorder_vertices);
  prepared.output.files.push_back({path, exported.bytes(task.slice(0, 0.6))});
  prepared.mesh = read_back(prepared.output, format, task.slice(0.6, 1)).mesh;
  prepared.merged_vertices = model.merged_vertices;
  std::set<std::string> lost = exported.losses(prepared.mesh);
  const std::string outcome = lost.empty() ? "all of it was carried over" : "not carried over: " + join(lost);
  if (!sequence.midpoints.empty()) {
    prepared.changes.push_back(
        fmt::format("the ordering will split {}", count_of(sequence.midpoints.size(), "edge")));
  }
  if (!lost.empty()) prepared.changes.push_back("will not be carried over: " + join(lost));
  if (!model.source) {
    if (!lost.empty()) prepared.output.notices.push_back(outcome);
    return;
  }
  prepared.welded_corners = model.source->weld_changes.in_mesh;
  prepared.output.notices.push_back(fmt::format(
      "{}, so the file was made from the mesh; {}",
      model.source->format == format ? "the ordering adds vertices" : "the format changes", outcome));
  std::erase_if(lost, is_slight_loss);
  if (std::error_code absent; !lost.empty() && fs::equivalent(path, model.source->path, absent)) {
    throw Error(fmt::format(
        "the ordering adds vertices, so replacing the model's own file would lose: {}. Name another output",
        join(lost)));
  }
}

void drop_unchanged_files(const Model& model, const fs::path& path, PreparedSave& prepared) {
  std::vector<OutputFile>& files = prepared.output.files;
  std::erase_if(files, [](const OutputFile& file) { return holds_bytes(file.path, file.bytes); });
  // VRML's index lists are laid out anew, even where they hold what they held.
  const ModelSource* const source = model.source.get();
  if (source == nullptr || source->format != Format::vrml || source->welded) return;
  const Mesh& mesh = prepared.mesh;
  const bool same = mesh.indices == model.mesh.indices && mesh.corners == model.mesh.corners &&
                    mesh.positions == model.mesh.positions;
  if (same && real_path(path) == real_path(source->path)) files.clear();
}

void note_changed_faces(const Model& model, PreparedSave& prepared) {
  const Mesh& mesh = model.mesh;
  if (model.source && model.source->welded && prepared.output.left.size() != mesh.parts.size()) {
    const std::string what =
        fmt::format("the normal, texture coordinates or other attributes of {} of {} corners",
                    prepared.welded_corners, first_corner(mesh, mesh.face_count()));
    prepared.changes.push_back("welding will change " + what);
    prepared.output.notices.push_back(
        "faces now use the first of the vertices at each position, which changed " + what);
  }
  if (const std::size_t split = polygon_count(mesh) - polygon_count(prepared.mesh); split != 0) {
    prepared.changes.push_back(fmt::format("{} will become triangles", count_of(split, "polygon")));
    prepared.output.notices.push_back(fmt::format("{} came out as triangles", count_of(split, "polygon")));
  }
}

void note_merged_vertices(const Model& model, Format format, PreparedSave& prepared) {
  if (prepared.merged_vertices == 0) return;
  const std::string what = fmt::format("{} identical {}", prepared.merged_vertices,
                                       prepared.merged_vertices == 1 ? "vertex" : "vertices");
  // A glTF without normals is shaded flat by its specification.
  const bool may_smooth = model.mesh.normals.empty() && format != Format::gltf && format != Format::glb;
  const char* const warning =
      may_smooth ? "; the model has no normals, and a program that works them out may smooth across these"
                 : "";
  prepared.changes.push_back(fmt::format("{} will be merged{}", what, warning));
  prepared.output.notices.push_back(fmt::format("merged {}{}", what, warning));
}

void note_replaced_files(const Model& model, PreparedSave& prepared) {
  for (const OutputFile& file : prepared.output.files) {
    if (model.source && model.source->watch->watches(file.path)) prepared.watch = model.source->watch;
    if (!prepared.stamps.emplace_back(stamp_of(file.path))) continue;
    prepared.replaced.push_back(file.path);
    // To write through all of a file's names would risk leaving it half written.
    const std::uintmax_t names = name_count(file.path);
    if (names < 2) continue;
    const std::string name = display_path(file.path.filename());
    const std::string others = count_of(names - 1, "other name");
    prepared.changes.push_back(fmt::format(
        "{} is a hard link, which will be split: the old content will stay under {}", name, others));
    prepared.output.notices.push_back(
        fmt::format("{} was a hard link, and is now split: the old content stays under {}", name, others));
  }
}

void check_unchanged(const PreparedSave& prepared) {
  const std::vector<OutputFile>& files = prepared.output.files;
  const auto fail = [&](const fs::path& path, std::string_view since) {
    const bool own = real_path(path) == real_path(files.back().path);
    throw ChangedOnDisk(fmt::format("{}: not saved, because {} has changed on disk since {}",
                                    display_path(files.back().path), own ? "it" : display_path(path), since));
  };
  if (prepared.watch) {
    for (const fs::path& path : prepared.watch->changed(FileWatch::Trust::bytes)) fail(path, "it was read");
  }
  for (std::size_t f = 0; f < files.size(); ++f) {
    // The watch has judged its own files, by their bytes.
    if (prepared.watch && prepared.watch->watches(files[f].path)) continue;
    const std::optional<FileStamp> stamp = stamp_of(files[f].path);
    if (stamp && stamp != prepared.stamps[f]) fail(files[f].path, "the save began");
  }
}

}  // namespace

Format output_format(const Model& model, const fs::path& path) {
  std::optional<Format> format = format_of_extension(path);
  if (const ModelSource* const source = model.source.get()) {
    // A file whose extension is wrong or missing keeps its format under the same name.
    const bool same_name = path.filename() == source->path.filename();
    if (same_name || (!format && path.extension() == source->path.extension())) format = source->format;
  }
  const auto failure = [&](std::string_view cause) {
    return Error(fmt::format("{}: {}: name an indexed output that ends in .obj, .ply, .off, .glb or .wrl",
                             display_path(path), cause));
  };
  if (!format) throw failure("the extension names no format");
  if (format == Format::stl) throw failure("STL has no indices, so no order gains anything in it");
  if (format == Format::gltf && !(model.source && model.source->format == Format::gltf)) {
    throw failure("only a .gltf model is written as .gltf");
  }
  return *format;
}

PreparedSave prepare_save(const Model& model, const Sequence& sequence, const fs::path& path,
                          const SaveOptions& options, const SavePlan& plan) {
  const Format format = output_format(model, path);
  const Task task(options.progress);
  try {
    check_mesh(model.mesh);
    PreparedSave prepared{.overwrite_changed = options.overwrite_changed};
    const bool permutes = model.source && model.source->format == format && sequence.midpoints.empty();
    if (permutes) {
      prepare_rewrite(model, sequence, format, path, options, plan, task, prepared);
    } else {
      prepare_export(model, sequence, format, path, options, task, prepared);
    }
    if (plan.skip_unchanged) drop_unchanged_files(model, path, prepared);
    note_changed_faces(model, prepared);
    note_merged_vertices(model, format, prepared);
    note_replaced_files(model, prepared);
    task.report(1);
    return prepared;
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", display_path(path), error.what()));
  }
}

std::set<std::size_t> parts_left(const Model& model, const Sequence& sequence) {
  if (!model.source || !sequence.midpoints.empty()) return {};
  return rewrite_source(model, sequence, {}, {}, {}, {}).left;
}

void commit_save(const PreparedSave& prepared) {
  const std::vector<OutputFile>& files = prepared.output.files;
  if (files.empty()) return;
  // The model's companions may lie in subfolders. If one cannot be made, the write says why.
  std::error_code error;
  if (fs::is_directory(absolute_path(files.back().path).parent_path(), error)) {
    for (const OutputFile& file : files) fs::create_directories(file.path.parent_path(), error);
  }
  write_files_safely(files, [&] {
    if (!prepared.overwrite_changed) check_unchanged(prepared);
  });
  if (!prepared.watch) return;
  for (const OutputFile& file : files) prepared.watch->wrote(file.path, file.bytes);
}

std::vector<std::string> save_model(const Model& model, const Sequence& sequence, const fs::path& path,
                                    const SaveOptions& options) {
  PreparedSave prepared = prepare_save(model, sequence, path, options);
  commit_save(prepared);
  return std::move(prepared.output.notices);
}

}  // namespace triorder
