#version 450
// The glow is the mean of a narrow and a wide Gaussian. The pass across writes the two side by side, in an
// image twice as wide, and the pass down joins them.
#include "grade/common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(constant_id = 0) const bool kBlursDown = false;
layout(set = 1, binding = 0, rgba16f) uniform restrict writeonly image2D blurred_image;
layout(set = 1, binding = 1) uniform sampler2D unblurred;

vec3 blurred(ivec2 centre, bool wide) {
  float sigma = grading.bloom_sigma * (wide ? 1 : 0.4);
  int reach = int(3.5 * sigma), axis = kBlursDown ? 1 : 0;
  // The weights come down to 0 at the end, or a bright light's glow would have a square edge.
  float at_end = exp(-0.5 * 3.5 * 3.5);
  int last = min(centre[axis] + reach, textureSize(unblurred, 0)[axis] - 1);
  vec4 sum = vec4(0);
  ivec2 texel = centre;
  for (texel[axis] = max(centre[axis] - reach, 0); texel[axis] <= last; ++texel[axis]) {
    float away = (texel[axis] - centre[axis]) / sigma;
    sum += vec4(texelFetch(unblurred, texel, 0).rgb, 1) * max(exp(-0.5 * away * away) - at_end, 0);
  }
  return sum.rgb / sum.a;
}

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(blurred_image);
  if (any(greaterThanEqual(texel, size))) return;
  int width = kBlursDown ? size.x : size.x / 2;
  vec3 light = blurred(ivec2(texel.x % width, texel.y), texel.x >= width);
  if (kBlursDown) light = (light + blurred(texel + ivec2(width, 0), true)) / 2;
  imageStore(blurred_image, texel, vec4(light, 0));
}
