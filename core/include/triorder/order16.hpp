// optimize_indices for 16-bit indices. It is not in order.hpp, where a second function of that name would
// break programs that pass the first to std::thread or std::async.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "triorder/order.hpp"

namespace triorder {

/// The same order as for 32-bit indices, with the same exceptions. 65535 is a vertex like any other.
void optimize_indices(std::span<std::uint16_t> indices, std::size_t vertex_count,
                      std::string_view ordering = "universal", const OrderOptions& options = {});

}  // namespace triorder
