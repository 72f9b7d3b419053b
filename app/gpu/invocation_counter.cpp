#include "gpu/invocation_counter.hpp"

#include <glad/gl.h>

#include "gpu/queries.hpp"
#include "shaders.hpp"

namespace triorder::app {

InvocationCounter::InvocationCounter() : program_("the probe", shaders::probe_vert, shaders::probe_frag) {}

std::uint64_t InvocationCounter::count(std::span<const Index> indices, Primitive primitive) const {
  target_.bind();
  program_.use();
  glBindVertexArray(array_.id());
  fill_buffer(indices_, GL_ELEMENT_ARRAY_BUFFER, std::as_bytes(indices));
  const bool strips = primitive == Primitive::strip;
  (strips ? glEnable : glDisable)(GL_PRIMITIVE_RESTART);
  glPrimitiveRestartIndex(IndexStream::restart);
  return count_invocations([&] {
    glDrawElements(strips ? GL_TRIANGLE_STRIP : GL_TRIANGLES, static_cast<GLsizei>(indices.size()),
                   GL_UNSIGNED_INT, nullptr);
  });
}

}  // namespace triorder::app
