#version 450
// Keeps the leading candidate for a capture, as it lies under the frame.
#include "expand/scene/common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 1, binding = 0, std430) restrict writeonly buffer Kept {
  uint present;
  float channels[];
}
kept;

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(pixel, frame.size))) return;
  if (pixel == ivec2(0)) kept.present = uint(scene.present);
  vec3 light = sane(leader_texel(place_of(pixel)));
  int first = 3 * (pixel.y * frame.size.x + pixel.x);
  for (int channel = 0; channel < 3; ++channel) kept.channels[first + channel] = light[channel];
}
