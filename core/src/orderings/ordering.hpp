// What an ordering is made of. Each has one file that defines its Ordering, and one row in table.cpp.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "mesh/sequence.hpp"
#include "reorder/reorder.hpp"
#include "support/task.hpp"
#include "triorder/order.hpp"

namespace triorder {

/// Everything but the mesh that an ordering is given for one part.
struct PartJob {
  const OrderOptions& options;
  const OrderingInfo& info;
  Task task;
  unsigned threads = 1;            ///< How many this part may use; at least 1.
  std::size_t first_triangle = 0;  ///< The part's, in the whole mesh.

  /// The value of one of `info.settings`, already checked.
  std::string_view choice(std::string_view setting) const;
  double number(std::string_view setting) const;
};

struct Ordering {
  OrderingInfo info;
  /// Orders a checked mesh of one part, with at least one triangle and perhaps unused vertices.
  /// It need not set `part_starts`. Parts are ordered side by side, so it must be safe on any thread.
  std::function<Sequence(const Mesh& part, const PartJob& job)> order_part;
  /// Takes the place of `order_part` for the orderings of reorder/, which have an overdraw pass of their own.
  std::optional<reorder::Method> method;
};

namespace group {
inline constexpr const char* baseline = "Baselines";
inline constexpr const char* cache = "Best for the vertex cache";
inline constexpr const char* peer = "meshoptimizer";
inline constexpr const char* universal = "Universal sequences";
inline constexpr const char* strips = "Greedy strips";
inline constexpr const char* single_strip = "Single strips";
}  // namespace group

/// The caches that the options aim at: at least one.
inline std::span<const CacheModel> targets_of(const OrderOptions& options) {
  return options.targets.empty() ? std::span(&options.target, 1) : options.targets;
}

/// The one list of orderings.
std::span<const Ordering> ordering_table();

/// The few orderings that most users need, which are shown and compared unless others are asked for.
std::vector<std::string> featured_orderings();

/// The one to ship when nothing is known about the GPU.
inline constexpr const char* default_ordering = "universal";

/// The one to ship when the GPU's cache is known.
inline constexpr const char* targeted_ordering = "tuned";

/// The order that the mesh came in, and the peer's: what gains are measured against.
inline constexpr const char* original_ordering = "file";
inline constexpr const char* peer_ordering = "meshopt";

/// Throws std::invalid_argument, with the known names, if there is none of that name.
const Ordering& find_ordering(std::string_view name);

/// Throws std::invalid_argument unless each setting is `own`'s or in the table, with a value that it allows.
void check_settings(const OrderOptions& options, const OrderingInfo& own = {});

/// Runs an ordering on each part and joins the results.
Sequence order(const Mesh& mesh, const Ordering& ordering, const OrderOptions& options = {});

}  // namespace triorder
