// The fitted constants of the fan orderings. tools/train.cpp fits them and writes fitted.inc.
// The structs hold nothing but ints, so that the trainer can treat each as one vector.
#pragma once

#include <array>

namespace triorder::reorder {

/// The cost of shading one vertex. All weights are costs on this scale.
inline constexpr int miss_cost = 256;

/// Weights tell apart 1, 2, ... triangles left at a vertex; the last stands for all higher counts too.
inline constexpr int fan_classes = 5;
using ByFan = std::array<int, fan_classes>;

/// The greedy pass takes the centre with the lowest sum, and starts its fan at the cheaper end.
/// The ten ages are the eight places of its cache from the newest, then lately evicted, then any other.
struct GreedyWeights {
  using ByAge = std::array<int, 10>;

  std::array<ByFan, 10> centre;     ///< By its age.
  std::array<ByFan, 10> neighbour;  ///< For each unfinished neighbour, by its age.
  std::array<ByFan, 6> shape;       ///< By the misses that the fan causes.
  /// For each other unfinished vertex in the cache, by its age after the fan: those with one or two triangles
  /// left that the fan does not touch, those with more that it does not, and those with more that it does.
  std::array<ByAge, 3> waiting;
  std::array<ByAge, 2> start_age;  ///< For an end that is newer than the centre, and one that is older.
  ByFan start_left;                ///< For an end, by its triangles left.
  ByFan rim;                       ///< For a centre on the mesh's boundary.
};

/// A cost for an unfinished vertex that was shaded lately, as a sum of tables.
struct VertexWeights {
  std::array<ByFan, 5> cached;   ///< From the newest place in the cache to the oldest, interpolated.
  std::array<ByFan, 2> evicted;  ///< From the youngest that can be out of the cache to the oldest in view.
  std::array<int, 8> slack;      ///< By the misses to spare if the cached vertices are finished oldest first.
  std::array<int, 4> rank;       ///< By how many older cached vertices are unfinished.
  std::array<int, 4> breadth;    ///< By that number as a share of the cache, interpolated.
};

struct SearchWeights {
  VertexWeights prospect;    ///< What each such vertex adds to the value of a state.
  VertexWeights move;        ///< What drawing its fan is expected to add.
  int turn;                  ///< Added to `move` for drawing the fan from its less promising end.
  int finished;              ///< For each vertex that has no triangles left.
  std::array<int, 4> fade;   ///< The share of `prospect` that is lost, of 512, as a batch fills.
  std::array<int, 4> phase;  ///< Added to the value as a batch fills.
  /// The cost of a miss in each lane of a FifoBank, times 4: on a regular mesh, and on an irregular one.
  std::array<std::array<int, 8>, 2> lanes;
};

/// The kinds of target that have weights of their own.
enum class Profile { universal, fifo10, fifo16, fifo32, lru, short_batch, banded_batch, long_batch, direct };
inline constexpr std::size_t profile_count = 9;

struct Weights {
  GreedyWeights greedy;
  std::array<SearchWeights, profile_count> search;

  const SearchWeights& operator[](Profile profile) const { return search[static_cast<std::size_t>(profile)]; }
};

const Weights& fitted_weights();

}  // namespace triorder::reorder
