// The answer of analyze and optimize: how many shaded vertices an order saves, and what is left to save.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "measure/caches.hpp"
#include "report/json.hpp"
#include "report/table.hpp"
#include "support/basics.hpp"

namespace triorder::app {

/// What drawing a mesh in its own order costs, as a triangle list.
struct Shading {
  std::vector<double> acmr;   ///< For each cache.
  std::vector<double> parts;  ///< For each part, its shaded vertices: the mean over the leading caches.
};

/// The first `leading` of the caches count toward Shading::parts.
Shading simulate_shading(const Mesh& mesh, std::span<const NamedCache> caches, std::size_t leading);

/// In per cent. A smaller saving is no reason to rewrite a file.
inline constexpr double least_gain = 1;

/// Of a part, a model or several.
struct Saving {
  std::string name;
  std::size_t triangles = 0;
  double before = 0;  ///< Shaded vertices, in the file's own order.
  double after = 0;
  std::size_t floor = 0;      ///< One shading for each vertex of each part. No order needs fewer.
  std::size_t positions = 0;  ///< The floor if no seam split a vertex.
  std::size_t identical = 0;  ///< The vertices that --dedupe would merge,
  double dedupe_saves = 0;    ///< and how much that would take from `after`.

  double saved() const { return before - after; }
  double percent() const { return 100 * ratio(saved(), before); }

  /// Whether split vertices are many, and cost more than the file's order does.
  bool seams_dominate() const;
};

/// For each part of the reordered mesh. `before` and `after` are Shading::parts.
std::vector<Saving> part_savings(const Mesh& mesh, std::span<const double> before,
                                 std::span<const double> after);

Saving total_saving(std::string name, std::span<const Saving> savings);

/// A few sentences, each on a line. `ordering` is empty if only the file's own order is known. `done` says
/// that the order was saved.
std::string answer_text(const Saving& saving, const std::string& ordering, bool done);

/// Puts the most to save first.
void rank(std::vector<Saving>& savings);

/// By rank, and then the total. `kind` is "model" or "part".
Table ranking_table(std::vector<Saving> savings, const std::string& kind);

/// One line that explains that table.
std::string ranking_legend(const std::string& ordering, std::span<const NamedCache> leading);

/// "as the mean of nvidia-gl and amd-gcn", or "on nvidia-gl".
std::string mean_over(std::span<const NamedCache> leading);

Json to_json(const Saving& saving);
Json parts_json(std::span<const Saving> parts);

inline constexpr const char* acmr_legend =
    "ACMR is shaded vertices per triangle of the model: 3 at worst, about 0.5 at best.";

}  // namespace triorder::app
