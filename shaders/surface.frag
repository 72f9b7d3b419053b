#version 330 core
// Colours each triangle by its number, which needs no unshared vertices.

uniform sampler2D triangle_colors;
uniform int first_triangle;  // gl_PrimitiveID starts at 0 in every draw.
uniform int pass;            // 0 shaded, 1 in `ink`, 2 the triangle's number plus one, 3 a ghost, 4 a dot
uniform int dot_stride;      // Triangles to a dot.
uniform vec4 ink;

#ifdef AFTER_GEOMETRY_SHADER
flat in int primitive_id;
#else
#define primitive_id gl_PrimitiveID
#endif

in Surface { vec3 seen; };
out vec4 color;

void main() {
  vec3 across = dFdx(seen);
  vec3 up = dFdy(seen);
  int triangle = first_triangle + primitive_id * (pass == 4 ? dot_stride : 1);
  if (pass == 1) {
    color = ink;
  } else if (pass == 2) {
    color = vec4((ivec4(triangle + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
  } else {
    int width = textureSize(triangle_colors, 0).x;
    vec3 own = texelFetch(triangle_colors, ivec2(triangle % width, triangle / width), 0).rgb;
    vec3 normal = normalize(cross(normalize(across), normalize(up)));
    float lit = pass == 4 ? 0.6 : max(dot(normal, normalize(vec3(-0.35, 0.5, 1.0))), 0.0);
    color = (pass == 3 ? ink : vec4(own, 1.0)) * vec4(vec3(0.42 + 0.58 * lit), 1.0);
  }
}
