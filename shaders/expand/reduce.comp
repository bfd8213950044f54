#version 450
// Makes the next level of the pyramid, a quarter the size. The wide filter keeps moving lights from pulsing.
#extension GL_EXT_control_flow_attributes : require

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 1, binding = 0) uniform sampler2D finer_light;
layout(set = 1, binding = 1) uniform sampler2D finer_votes;
layout(set = 1, binding = 2) uniform sampler2D finer_marks;
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D light_image;
layout(set = 1, binding = 4, rgba16f) uniform restrict writeonly image2D vote_image;
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D mark_image;

const int kTaps = 6;

// 1, 3, 4, 4, 3, 1 over 16.
float tap_weight(int tap) {
  return (4.125 - 0.5 * (tap - 2.5) * (tap - 2.5)) / 16;
}

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(texel, imageSize(light_image)))) return;
  vec2 scale = 1.0 / textureSize(finer_light, 0);
  vec4 light = vec4(0), votes = vec4(0), marks = vec4(0);
  [[dont_unroll]] for (int y = 0; y < kTaps; ++y) {
    [[dont_unroll]] for (int x = 0; x < kTaps; ++x) {
      // Each tap lies between four texels.
      vec2 place = (4 * texel + 2 * ivec2(x, y) - 3) * scale;
      float weight = tap_weight(x) * tap_weight(y);
      light += weight * textureLod(finer_light, place, 0);
      votes += weight * textureLod(finer_votes, place, 0);
      marks += weight * textureLod(finer_marks, place, 0);
    }
  }
  imageStore(light_image, texel, light);
  imageStore(vote_image, texel, votes);
  imageStore(mark_image, texel, marks);
}
