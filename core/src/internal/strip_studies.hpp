// Two experiments of Evans, Skiena and Varshney, on any mesh. Costs are vertices sent.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "internal/diagnostics.hpp"
#include "support/task.hpp"

namespace triorder {

/// An ordering with its settings, and what its strips cost.
struct StripVariant {
  std::string name;  ///< For display, such as "partial-face, sequential" or "row/column, cutoff 5".
  std::string ordering;
  std::map<std::string, std::string, std::less<>> settings;  ///< For OrderOptions::settings.
  StripCost cost;
};

/// The cheapest of some variants under each cost model. Of equals, the first.
struct BestStripVariants {
  StripVariant gl;
  StripVariant opengl;
};

/// Their Figure 9.
struct StripComparison {
  StripVariant sgi;
  StripVariant stripe;  ///< With its defaults, which are none of the paper's variants.
  BestStripVariants best_local;
  BestStripVariants best_global;
  std::vector<StripVariant> local;   ///< Whole and partial faces, each with the five tie-breaks.
  std::vector<StripVariant> global;  ///< Row/column and full-patch strips, each with five cutoffs.
};

StripComparison compare_strip_variants(const Mesh& mesh, const Task& task = {}, std::uint64_t seed = 1);

/// One point of their Figure 10.
struct BufferCost {
  Index size = 0;
  std::size_t fifo = 0;
  std::size_t lru = 0;
};

/// The cost of whole-face local strips with buffers of 2 to 64 vertices, ascending.
std::vector<BufferCost> study_buffer_sizes(const Mesh& mesh, const Task& task = {}, std::uint64_t seed = 1);

/// The cost of a stream of strips with a buffer of `size` vertices, at least 2, that is emptied between
/// strips. A vertex in the buffer is free, unless it would leave before its last triangle is drawn.
/// So a FIFO of 2 pays for each swap, as OpenGL does, and an LRU buffer of 2 for none, as Iris GL did.
BufferCost buffer_cost(const IndexStream& stream, std::size_t vertex_count, Index size);

}  // namespace triorder
