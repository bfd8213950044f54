#version 450
// The first step of bloom: the mean of what glows, in each cell of a grid that does not depend on resolution.
// Every pixel counts by its area, so a small light that moves does not flicker.
#include "grade/common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 0, rgba16f) uniform restrict writeonly image2D bright_image;

// A few pixels of sun would otherwise wash out the whole picture.
const float kBrightest = 16;

vec3 glowing(ivec2 pixel) {
  vec3 light = max(grading.to_light * gathered_source(pixel), 0);
  float level = max3(light), threshold = grading.bloom_threshold;
  return light * (smoothstep(threshold, 1.5 * threshold + 1e-3, level) * kBrightest / max(level, kBrightest));
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy), cells = imageSize(bright_image);
  if (any(greaterThanEqual(cell, cells))) return;
  vec2 extent = vec2(frame.size) / cells;
  vec2 low = cell * extent, high = min(low + extent, vec2(frame.size));
  vec3 sum = vec3(0);
  for (int y = int(low.y); y < high.y; ++y) {
    for (int x = int(low.x); x < high.x; ++x) {
      vec2 inside = min(high, vec2(x, y) + 1) - max(low, vec2(x, y));
      sum += glowing(ivec2(x, y)) * (inside.x * inside.y);
    }
  }
  imageStore(bright_image, cell, vec4(sum / (extent.x * extent.y), 0));
}
