// What a search aims at, with its weights spread out into tables.
#pragma once

#include <optional>
#include <vector>

#include "reorder/wedges.hpp"
#include "reorder/weights.hpp"
#include "triorder/cache.hpp"

namespace triorder::reorder {

struct Plan {
  /// A vertex's two costs: see SearchWeights.
  struct Costs {
    int prospect = 0;
    int move = 0;
  };
  static constexpr Index columns = 8;
  static constexpr Index phases = 32;

  bool universal = false;  ///< A FifoBank is simulated; `model` is then its last lane.
  CacheModel model;        ///< As simulated. Its only limits are batch_triangles and batch_vertices.
  Index lifetime = 0;      ///< The misses for which a vertex can be counted on to stay cached.
  Index horizon = 0;       ///< A vertex of this age is forgotten.
  Index beams = 1;
  Index width = 0;  ///< The most states that a beam keeps for each number of triangles drawn.
  std::uint64_t seed = 1;
  SearchWeights weights;

  std::vector<Costs>
      by_age;  ///< Rows of `columns` by triangles left: `horizon` cached, then as many evicted.
  std::array<Costs, 8> by_slack;
  std::vector<Costs> by_rank;              ///< Up to `lifetime`.
  std::array<int, phases + 1> kept_share;  ///< Of the prospects, of 512, by how full the batch is.
  std::array<int, phases + 1> phase_cost;

  bool batched() const { return model.batch_triangles != 0 || model.batch_vertices != 0; }
};

/// Whose weights suit a target. No target stands for all GPUs.
Profile profile_for(const std::optional<CacheModel>& target);

/// The cost of a miss in each lane of a FifoBank. Narrow bands come easily on a regular mesh, so there the
/// large caches need more weight.
std::array<int, 8> lane_costs(const SearchWeights& weights, int irregular_percent);

/// The time of the search is in proportion to `states`, which the beams share.
Plan make_plan(const std::optional<CacheModel>& target, const SearchWeights& weights, Index states);

}  // namespace triorder::reorder
