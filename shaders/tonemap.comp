#version 450
// Fits an HDR frame to the display.
#include "grade.glsl"
#include "output.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(constant_id = 0) const bool kPq = true;

layout(set = 0, binding = 2, std140) uniform Tonemap {
  mat3 to_bt2020;
}
tonemap;

void main() {
  ivec2 pixel = drawn_pixel();
  if (!is_drawn(pixel)) return;
  vec3 signal = texelFetch(source, pixel, 0).rgb;
  vec3 before = tonemap.to_bt2020 * (kPq ? pq_decode(signal) : signal);
  write_output(pixel, before, grade(pixel, before), 0);
}
