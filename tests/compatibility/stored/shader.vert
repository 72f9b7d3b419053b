#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 texcoord;
uniform mat4 model_view_projection;
uniform int vertex_load;
uniform float always_zero;
out vec3 color;

void main() {
  gl_Position = model_view_projection * vec4(position, 1 + always_zero * vertex_load);
  color = normal + texcoord.xyx;
}
