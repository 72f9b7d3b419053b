// Fitting a cache model to a device of which nothing is known but how many vertices it shades.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "mesh/index_stream.hpp"
#include "support/task.hpp"
#include "triorder/cache.hpp"

namespace triorder {

/// The vertex shader invocations of one draw call. Strips are separated by restart_index.
using CountInvocations = std::function<std::uint64_t(std::span<const Index> indices, Primitive primitive)>;

/// The model that best explains the counts for crafted indices, however badly: probe_cache tells how well.
/// Limits that a list can never reach are left out.
CacheModel fit_cache_model(const CountInvocations& count, const Task& task = {});

/// How far a simulated count is off, as a share of the device's.
double relative_error(std::uint64_t simulated, std::uint64_t counted);

}  // namespace triorder
