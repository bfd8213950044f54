// White text over a light that clips cannot be seen in one frame. But the HUD stays where it is as the scene
// moves beneath it, so each pixel remembers, for some seconds, that it was white where the scene was not.
#ifndef SCENE_INK_GLSL
#define SCENE_INK_GLSL

#include "scene/prediction.glsl"

// Four bits for each of the 16 pixels of a run, which lie 8 apart. The count rises to kSeenFrames while a
// pixel is seen to be ink, is then set to kFresh, and falls by one at each tick. It ends when the pixel is
// not white.
layout(set = 1, binding = 16, rgba16ui) uniform restrict uimage2D ink_image;

const uint kSeenFrames = 2, kFresh = 15;
const float kFadeTicks = 4;

uvec2 ink_before, ink_after;

ivec2 ink_texel(ivec2 pixel) {
  return ivec2(pixel.x >> 7 << 3 | pixel.x & 7, pixel.y);
}

void load_ink(ivec2 first_pixel) {
  uvec4 words = frame.no_history ? uvec4(0) : imageLoad(ink_image, ink_texel(first_pixel));
  ink_before = words.xy | words.zw << 16;
  ink_after = uvec2(0);
}

void store_ink(ivec2 first_pixel) {
  imageStore(ink_image, ink_texel(first_pixel), uvec4(ink_after & 0xFFFF, ink_after >> 16));
}

// For a pixel that is white. Returns how far it is remembered as ink, from 0 to 1.
float remembered_ink(ivec2 pixel, bool seen_now) {
  bool second_word = (pixel.x & 64) != 0;
  uint shift = pixel.x >> 1 & 28;
  uint count = (second_word ? ink_before.y : ink_before.x) >> shift & 15;
  if (seen_now) {
    count = count + 1 < kSeenFrames ? count + 1 : kFresh;
  } else {
    // Without the buffer the clock stands still, and its last tick must not count again.
    count = count - min(scene.present ? scene_state.ticks : 0, count);
    if (count == kSeenFrames) count = 0;
  }
  ink_after |= second_word ? uvec2(0, count << shift) : uvec2(count << shift, 0);
  return clamp((float(count) - kSeenFrames - scene_state.toward_tick) / kFadeTicks, 0, 1);
}

#endif
