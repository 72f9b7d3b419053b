// Generated shapes. make_sample in triorder/mesh.hpp picks one by name.
#pragma once

#include <cstdint>

#include "triorder/mesh.hpp"

namespace triorder {

/// Square cells in the xy plane, row by row, each cut along the same diagonal.
Mesh make_grid(Index columns, Index rows);

/// An irregular disc of exactly this many triangles (at least 3), most valences from 4 to 8.
Mesh make_disc(Index triangles, std::uint64_t seed = 1);

/// An icosahedron with each edge divided `frequency` times: 20 frequency^2 triangles.
Mesh make_sphere(Index frequency);

/// Quads, at least 3 by 3.
Mesh make_torus(Index around, Index across);

}  // namespace triorder
