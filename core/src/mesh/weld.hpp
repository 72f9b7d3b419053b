#pragma once

#include <vector>

#include "triorder/mesh.hpp"

namespace triorder {

/// For each vertex, the first one at its precise position: the one that weld() merges it into.
/// Negative zero equals zero.
std::vector<Index> first_equal_positions(const Mesh& mesh);

}  // namespace triorder
