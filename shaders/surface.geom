#version 330 core
// Numbers the triangles, for a driver whose fragment shaders cannot.

layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

in Surface { vec3 seen; } corners[];
out Surface { vec3 seen; } corner;
flat out int primitive_id;

void main() {
  for (int i = 0; i < 3; ++i) {
    gl_Position = gl_in[i].gl_Position;
    corner.seen = corners[i].seen;
    primitive_id = gl_PrimitiveIDIn;
    EmitVertex();
  }
}
