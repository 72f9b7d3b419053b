// A drawing order that follows a mesh down and up through its levels of detail (Bogomjakov and Gotsman,
// 2001).
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "triorder/error.hpp"
#include "triorder/order.hpp"

namespace triorder {

/// The history of a simplification. Each record removes a vertex with its n triangles, and fills the hole
/// with n - 2. The first applies to the mesh's own triangles, so records hold for every ordering.
struct Records {
  using Triangle = std::array<Index, 3>;

  std::vector<Index> vertices;
  std::vector<Index> starts{0};  ///< Offsets into `triangles`, one more than records.
  std::vector<Triangle> triangles;

  std::size_t size() const { return vertices.size(); }
  std::span<const Triangle> filling(std::size_t record) const {
    return {triangles.data() + starts[record], triangles.data() + starts[record + 1]};
  }
  /// Appends a record, such as one from a simplifier of your own.
  void add(Index vertex, std::span<const Triangle> filling) {
    vertices.push_back(vertex);
    triangles.insert(triangles.end(), filling.begin(), filling.end());
    starts.push_back(static_cast<Index>(triangles.size()));
  }
  bool operator==(const Records&) const = default;
};

/// Removes vertices one at a time, least geometric error first, until none can go without a fold. A vertex
/// stays if it is on a boundary or a seam, between parts, or where the mesh is no manifold.
/// Throws Error for an inconsistent mesh.
Records simplify(const Mesh& mesh, const Progress& progress = {});

/// The text format of docs/papers/progressive.md. Throws Error if the records are not in the mesh's vertices.
std::string format_records(const Records& records, const Mesh& mesh);

/// Reads that format, and replays it on `mesh`. Throws Error, naming the line, unless every record applies.
Records parse_records(std::string_view text, const Mesh& mesh, const Progress& progress = {});

/// `simple` and `smart` put a hole's new triangles where its old ones were in the order. `refined` may then
/// move any triangle that touches the hole's rim, and misses least. All other triangles keep their order.
enum class Update { simple, smart, refined };

/// Level L is the mesh after its first L records. The constructor does all the work, so call it in the
/// background. After that, a step in either direction replays a few edits.
class ProgressiveSequence {
 public:
  /// `sequence` is any ordering's. Starts at level 0, and keeps no reference.
  /// Throws Error if the sequence or the records do not belong to the mesh.
  ProgressiveSequence(const Mesh& mesh, Sequence sequence, const Records& records, Update update,
                      const Progress& progress = {});
  ProgressiveSequence(ProgressiveSequence&&) noexcept;
  ProgressiveSequence& operator=(ProgressiveSequence&&) noexcept;
  ~ProgressiveSequence();

  std::size_t level() const;
  std::size_t coarsest_level() const;

  /// The first level with at most `fraction` of the mesh's triangles, or the coarsest.
  std::size_t level_for(double fraction) const;

  /// Takes time in proportion to the holes between here and there. Stops at the coarsest level.
  void set_level(std::size_t level);

  std::size_t triangle_count() const;

  /// The current level, in time proportional to it. At level 0 it equals the sequence that was given.
  /// Vertices keep their numbers, so the vertex buffer stays. A new triangle has the face and the labels of
  /// the one whose place it took, and strips end where they have been torn.
  Sequence sequence() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace triorder
