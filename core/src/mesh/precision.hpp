// Positions with more digits than a float holds, and meshes that lie far from zero.
#pragma once

#include <limits>
#include <span>
#include <string>

#include "triorder/mesh.hpp"

namespace triorder {

/// The entry of Mesh::precise_positions for a vertex whose floats are all that is known.
inline constexpr Vec3d no_digits = {std::numeric_limits<double>::quiet_NaN(), 0, 0};

/// Something is far if it lies this many times its radius from the origin. Floats then spend four bits on
/// where it is.
inline constexpr double far_radii = 16;

/// Whether vertex `v` has an entry of Mesh::precise_positions that counts.
bool has_digits(const Mesh& mesh, std::size_t v);

/// Appends a position, which floats must be able to hold, to a mesh whose origin is zero.
void add_position(Mesh& mesh, const Vec3d& position);

/// Appends each coordinate of vertex `v` after a space, with all the digits that are known of it.
void append_position(std::string& text, const Mesh& mesh, std::size_t v);

/// Whether the positions lie more than `radii` times their radius from zero along an axis.
bool is_far(std::span<const Vec3> positions, double radii = far_radii);

/// Makes the positions and copies relative to `origin`. Nothing moves in space.
void move_origin(Mesh& mesh, const Vec3d& origin);

/// Moves the origin to a round number within a radius of the mesh's centre, along each axis on which the mesh
/// is far.
void recenter(Mesh& mesh, double radii = far_radii);

}  // namespace triorder
