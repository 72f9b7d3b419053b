// Draws a sphere as one strip, and in each frame leaves out the stretches that face away from the eye.
// So that it runs without a window, the OpenGL calls are comments.
#include <cmath>
#include <cstdio>
#include <triorder/cull.hpp>
#include <triorder/order.hpp>
#include <triorder/strips.hpp>

int main() {
  // Once. The ordering may add vertices, so the vertex buffer is made from `drawn`.
  const triorder::Mesh mesh = triorder::make_sample("sphere:5000");
  const triorder::Sequence sequence = triorder::order(mesh, "single-strip-cull");
  const triorder::Mesh drawn = triorder::apply(mesh, sequence);
  const triorder::IndexStream stream = triorder::encode(sequence, triorder::Primitive::strip);
  // glBufferData(GL_ARRAY_BUFFER, ... drawn.positions ...);
  // glBufferData(GL_ELEMENT_ARRAY_BUFFER, ... stream.indices ...);
  // glEnable(GL_PRIMITIVE_RESTART);
  // glPrimitiveRestartIndex(triorder::IndexStream::restart);
  // glEnable(GL_CULL_FACE);  // For the back faces that are left.

  const triorder::SegmentTree tree(drawn);
  triorder::Front front(tree);
  triorder::MultiDraw draws(stream);

  for (int frame = 0; frame < 8; ++frame) {
    const float angle = 0.1F * static_cast<float>(frame);
    const triorder::Vec3 eye{4 * std::sin(angle), 0, 4 * std::cos(angle)};  // In the mesh's coordinates.
    draws.update(front.update(eye));

    for (std::size_t part = 0; part < drawn.parts.size(); ++part) {
      const auto counts = draws.counts(part);
      // glMultiDrawElements(GL_TRIANGLE_STRIP, counts.data(), GL_UNSIGNED_INT, draws.offsets(part).data(),
      //                     static_cast<GLsizei>(counts.size()));
      std::printf("frame %d: %zu draws for part %zu\n", frame, counts.size(), part);
    }
    std::printf("%zu of %zu triangles sent\n", draws.triangles_drawn(), drawn.triangle_count());
  }
}
