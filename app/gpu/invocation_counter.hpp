// Counting the vertex shader invocations that bare indices cause.
#pragma once

#include <cstdint>
#include <span>

#include "gpu/objects.hpp"
#include "triorder/strips.hpp"

namespace triorder::app {

/// Only where Device::counts_invocations. It leaves its own program, framebuffer and viewport in place.
class InvocationCounter {
 public:
  InvocationCounter();

  /// One draw call. Strips are separated by IndexStream::restart.
  std::uint64_t count(std::span<const Index> indices, Primitive primitive) const;

 private:
  // A real target, because with the rasterizer off a driver may skip the shader.
  Framebuffer target_{1, 1};
  Program program_;
  GlObject array_{GlObject::Kind::vertex_array};
  GlObject indices_{GlObject::Kind::buffer};
};

}  // namespace triorder::app
