// What welding does to a model that was just read: what it would gain, and which corners it changes.
#pragma once

#include "io/source.hpp"

namespace triorder {

/// Welds the mesh, and notes in its source what that changed.
void weld_parsed(Parsed& parsed);

/// Adds a notice if vertices that are split for no reason, or by their normals alone, leave little to reuse.
/// Returns true in the first case, where a weld would be harmless.
bool note_split_vertices(Parsed& parsed);

}  // namespace triorder
