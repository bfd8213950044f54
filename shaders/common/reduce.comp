#version 450
// Makes the next level of a pyramid of three images, a quarter the size. The wide filter keeps moving lights
// from pulsing.
#extension GL_EXT_control_flow_attributes : require

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 1, binding = 0) uniform sampler2D finer_first;
layout(set = 1, binding = 1) uniform sampler2D finer_second;
layout(set = 1, binding = 2) uniform sampler2D finer_third;
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D first_image;
layout(set = 1, binding = 4, rgba16f) uniform restrict writeonly image2D second_image;
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D third_image;

const int kTaps = 6;

// 1, 3, 4, 4, 3, 1 over 16.
float tap_weight(int tap) {
  return (4.125 - 0.5 * (tap - 2.5) * (tap - 2.5)) / 16;
}

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(texel, imageSize(first_image)))) return;
  vec2 scale = 1.0 / textureSize(finer_first, 0);
  vec4 first = vec4(0), second = vec4(0), third = vec4(0);
  [[dont_unroll]] for (int y = 0; y < kTaps; ++y) {
    [[unroll]] for (int x = 0; x < kTaps; ++x) {
      // Each tap lies between four texels.
      vec2 place = (4 * texel + 2 * ivec2(x, y) - 3) * scale;
      float weight = tap_weight(x) * tap_weight(y);
      first += weight * textureLod(finer_first, place, 0);
      second += weight * textureLod(finer_second, place, 0);
      third += weight * textureLod(finer_third, place, 0);
    }
  }
  imageStore(first_image, texel, first);
  imageStore(second_image, texel, second);
  imageStore(third_image, texel, third);
}
