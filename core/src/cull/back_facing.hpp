// The exact count that culling is measured against.
#pragma once

#include <cstddef>

#include "triorder/mesh.hpp"

namespace triorder {

/// Tests every triangle of a checked mesh. As in OpenGL, one without area on the screen counts as
/// back-facing.
std::size_t count_back_facing(const Mesh& mesh, const Vec3& eye);

}  // namespace triorder
