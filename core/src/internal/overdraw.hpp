// What an order costs beyond shaded vertices, and a pass that trades some of those for pixels.
// All three call meshoptimizer, and are labelled so wherever they are shown.
#pragma once

#include "triorder/order.hpp"

namespace triorder {

/// Pixels shaded per pixel covered, over six axis-aligned views of the mesh in its own order. 1 at best.
double measure_overdraw(const Mesh& mesh);

/// Bytes fetched per byte of vertex data, through a model of a memory cache. 1 at best.
double measure_overfetch(const Mesh& mesh, std::size_t vertex_bytes);

/// Moves stretches of each part so that those likely to hide others come first, letting ACMR grow by about
/// the factor `threshold`. Strips do not survive it, and a notice says so. It serves the orderings that have
/// no pass of their own.
Sequence reduce_overdraw(const Mesh& mesh, Sequence sequence, float threshold);

}  // namespace triorder
