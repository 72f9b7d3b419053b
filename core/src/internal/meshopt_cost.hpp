// What meshoptimizer's orderings cost in time.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "triorder/order.hpp"

namespace triorder {

/// Runs the meshoptimizer functions behind one of its orderings, and returns the milliseconds that they alone
/// took. order() also checks the mesh, splits it and traces each triangle back to its face, which a caller of
/// meshoptimizer does not pay for. Parts share `options.threads`, and `options.overdraw` adds its pass.
double bare_meshopt_ms(const Mesh& mesh, std::string_view ordering, const OrderOptions& options);

/// `meshopt` and `meshopt-strips` take time in the square of a vertex's valence. If that would stall this
/// ordering on this mesh, returns the highest valence. It takes one pass over the indices of a checked mesh.
std::optional<std::size_t> stalling_valence(const Mesh& mesh, std::string_view ordering);

/// The FIFO size that `meshopt-fifo` orders for: that of the first target.
unsigned meshopt_fifo_size(const OrderOptions& options);

}  // namespace triorder
