// What the program lists and offers: orderings, cache models and sample shapes.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "triorder/order.hpp"

namespace triorder {

namespace group {
inline constexpr const char* baseline = "Baselines";
inline constexpr const char* cache = "Best for the vertex cache";
inline constexpr const char* peer = "meshoptimizer";
inline constexpr const char* universal = "Universal sequences";
inline constexpr const char* strips = "Greedy strips";
inline constexpr const char* single_strip = "Single strips";
}  // namespace group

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
const OrderingInfo& ordering_info(std::string_view name);

/// Throws std::invalid_argument unless each setting is `own`'s or in the table, with a value that it allows.
void check_settings(const OrderOptions& options, const OrderingInfo& own = {});

struct CatalogEntry {
  std::string_view name;
  std::string_view summary;
};

/// The shapes of make_sample.
std::span<const CatalogEntry> samples();

/// The cache models that stand for a device, by the names that parse_cache_model reads.
std::vector<CatalogEntry> device_caches();

/// In words, such as "FIFO of 32, emptied after 32 triangles".
std::string cache_summary(const CacheModel& model);

}  // namespace triorder
