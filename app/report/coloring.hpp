// Colours for a candidate's triangles, each way of choosing them with its legend.
#pragma once

#include <string>
#include <vector>

#include "measure/candidate.hpp"
#include "report/colors.hpp"

namespace triorder::app {

inline constexpr const char* sequence_mode = "Drawing order";
inline constexpr const char* misses_mode = "Cache misses";
inline constexpr const char* plain_mode = "Plain";
inline constexpr const char* batch_mode = "Batch";
inline constexpr const char* island_mode = "Island";
inline constexpr const char* strip_mode = "Strip";

struct Legend {
  struct Key {
    Color color;
    std::string words;
  };

  std::string title;
  std::vector<Key> keys;
  bool gradient = false;  ///< The two keys are the ends of gradient_color's range.
};

struct Coloring {
  std::vector<Color> colors;  ///< For each triangle, in drawing order.
  Legend legend;
};

/// The modes above that apply, then the names of the sequence's labels.
std::vector<std::string> color_modes(const Candidate& candidate, const CacheModel& cache);

/// A mode that does not apply gives the drawing order.
Coloring color_triangles(const Candidate& candidate, const std::string& mode, const NamedCache& cache);

}  // namespace triorder::app
