#version 330 core

uniform vec4 ink;
uniform vec4 jump_ink;
uniform float dash_pixels;
uniform bool numbered;  // Only the jumps, each in the number plus one of the triangle that it leads to.

flat in float jump;
flat in vec2 line_end;
flat in int triangle;
out vec4 color;

void main() {
  if (numbered) {
    if (jump < 0.5) discard;
    color = vec4((ivec4(triangle + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
    return;
  }
  if (jump > 0.5 && mod(distance(gl_FragCoord.xy, line_end), 2.0 * dash_pixels) > dash_pixels) discard;
  color = jump > 0.5 ? jump_ink : ink;
}
