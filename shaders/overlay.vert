#version 330 core
// The order curve, separators, and marks on vertices.

layout(location = 0) in vec4 point;  // w is 1 where the line that ends here is a jump.

uniform mat4 model_view;
uniform mat4 projection;
uniform vec4 viewport;

flat out float jump;
flat out vec2 line_end;
flat out int triangle;  // The curve has two points for each.

void main() {
  gl_Position = projection * model_view * vec4(point.xyz, 1.0);
  jump = point.w;
  triangle = gl_VertexID / 2;
  line_end = (0.5 + 0.5 * gl_Position.xy / gl_Position.w) * viewport.xy;
}
