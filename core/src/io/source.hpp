// What the formats share: a reader's input, and the source that it leaves for writing the file back.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "io/format.hpp"
#include "text/safe_write.hpp"
#include "text/text.hpp"
#include "triorder/io.hpp"

namespace triorder {

inline constexpr std::size_t max_triangles = 500'000'000;
inline constexpr std::size_t max_vertices = 500'000'000;
/// How often a scene may place its nodes in all, and how deep they may nest.
inline constexpr std::size_t max_placements = 5'000'000;
inline constexpr std::size_t max_nesting = 1000;

struct Input {
  std::string bytes;  ///< After decode_text, unless `binary`.
  bool binary = false;
  Encoding encoding;
  std::filesystem::path path;
  bool allow_outside_files = false;
  std::span<const OutputFile> unwritten;  ///< Files to be read from here, in place of the disk.
  Task task;
};

/// A sequence in the file's terms. Corners are numbered through all faces, as in Mesh::corners.
struct Rewrite {
  const Mesh& mesh;
  const Sequence& sequence;
  std::vector<Index> corners;  ///< For each index of the sequence, the corner of its face that it stands for.
  /// For each index, the corner whose vertex to write: another one of the part where vertices were welded.
  std::vector<Index> vertex_corners;
  const SaveOptions& options;
  const std::filesystem::path& path;
  Task task;
};

struct Output {
  std::vector<OutputFile> files;  ///< The model's own file is the last.
  std::vector<std::string> notices;
};

class ModelSource {
 public:
  virtual ~ModelSource() = default;

  /// The file with its triangles in another order.
  virtual Output rewrite(const Rewrite& rewrite) const = 0;

  Format format = Format::obj;
  std::filesystem::path path;    ///< Absolute.
  std::set<std::string> extras;  ///< What the file holds and a Mesh does not, such as "materials".
  bool welded = false;           ///< Vertices of the file were merged.
};

/// What a reader returns. Its errors name the place and the cause, and leave the file to the caller.
struct Parsed {
  Mesh mesh;
  std::vector<std::string> notices;
  std::shared_ptr<ModelSource> source;
  bool has_points = false;  ///< Also set for vertices in a file without faces.
  bool has_lines = false;
};

Parsed read_obj(Input input);
Parsed read_ply(Input input);
Parsed read_off(Input input);
Parsed read_stl(const Input& input);
Parsed read_gltf(Input input);
Parsed read_vrml(Input input);

/// Decodes a file's bytes and hands them to the format's reader. Throws Error if they hold no triangles.
Parsed parse_model(Input input, Format format);

/// Files made from a mesh of triangles alone. Only VRML looks at Part::clockwise.
std::string export_obj(const Mesh& mesh, const Task& task);
std::string export_ply(const Mesh& mesh, const Task& task);
std::string export_off(const Mesh& mesh, const Task& task);
std::string export_glb(const Mesh& mesh, const Task& task);
std::string export_vrml(const Mesh& mesh, const Task& task);

/// finish_mesh, noting among the source's extras if that drops vertices.
void finish_parsed(Parsed& parsed, const Task& task);

/// Adds the notice for faces of one or two corners, if there are any.
void note_short_faces(Parsed& parsed, std::size_t count);

/// Throws Error if `count` of `what` is over `limit`.
void check_limit(std::uint64_t count, std::size_t limit, std::string_view what);

/// "1 face", "2 faces".
std::string count_of(std::size_t count, std::string_view noun);

/// The number of the first corner of face `f`.
inline std::size_t first_corner(const Mesh& mesh, std::size_t f) {
  return mesh.corners.empty() ? 3 * f : mesh.face_starts[f];
}

/// Appends the triangles of strips that no_index separates, but not the degenerate ones that join strips.
void append_strip_triangles(std::span<const Index> strips, std::vector<Index>& indices);

/// A corner's numbers in the file's lists; no_index for an attribute that it lacks.
struct Corner {
  Index position;
  Index texcoord;
  Index normal;

  auto operator<=>(const Corner&) const = default;
};

/// The distinct corners, ascending, and each corner's place among them.
struct DistinctCorners {
  std::vector<Corner> vertices;
  std::vector<Index> numbers;
};
DistinctCorners distinct_corners(std::span<const Corner> corners);

/// Makes a mesh's attributes fit for display: what is not finite becomes zero, and colours that go beyond 1
/// are taken to run to 255.
void tidy_attributes(Mesh& mesh);

}  // namespace triorder
