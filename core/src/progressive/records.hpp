// Checking update records (Bogomjakov and Gotsman, 2001, section 3).
#pragma once

#include <span>
#include <string>

#include "progressive/surface.hpp"
#include "triorder/progressive.hpp"

namespace triorder {

/// Throws Error unless the records' arrays fit together and all their vertices are the mesh's.
void check_record_numbers(const Records& records, const Mesh& mesh);

/// Why a record does not apply to `surface`. Empty if it does, and then `star` is the vertex's.
/// All vertex numbers must be in range.
std::string record_fault(Surface& surface, Index vertex, std::span<const Corners> filling, Star& star);

}  // namespace triorder
