#version 330 core

layout(location = 0) in vec3 position;

uniform mat4 model_view;
uniform mat4 projection;

out Surface { vec3 seen; };

void main() {
  seen = (model_view * vec4(position, 1.0)).xyz;
  gl_Position = projection * vec4(seen, 1.0);
}
