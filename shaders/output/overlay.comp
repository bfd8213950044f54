#version 450
// Draws a small opaque SDR picture over the frame.
#include "output/encode.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 0) uniform sampler2D overlay;

void main() {
  ivec2 pixel = drawn_pixel();
  if (!is_drawn(pixel)) return;
  store_light(pixel, overlay_light(texelFetch(overlay, pixel - drawing.corner, 0).rgb), 1);
}
