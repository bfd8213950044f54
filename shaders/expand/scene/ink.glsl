// White text over a light that clips cannot be seen in one frame. But the HUD stays where it is as the scene
// moves beneath it, so each pixel remembers, for some seconds, that it was white where the scene was not.
#ifndef SCENE_INK_GLSL
#define SCENE_INK_GLSL

#include "expand/scene/compare.glsl"

// Four bits for each of the 16 pixels of a column. The count rises to kSeenFrames while a
// pixel is seen to be ink, is then set to kFresh, and falls by one at each tick. It ends when the pixel is
// not white.
layout(set = 1, binding = 16, rgba16ui) uniform restrict uimage2D ink_image;

const uint kSeenFrames = 2, kFresh = 15;
const float kFadeTicks = 4;
// A pixel is seen to be ink from this prominence, where thin shapes are as likely to be.
const float kSurelyInk = 0.7;

uvec2 ink_before, ink_after;

ivec2 ink_texel(ivec2 pixel) {
  return ivec2(pixel.x, pixel.y / kColumnTile.y);
}

void load_ink(ivec2 first_pixel) {
  uvec4 words = frame.no_history ? uvec4(0) : imageLoad(ink_image, ink_texel(first_pixel));
  ink_before = words.xy | words.zw << 16;
  ink_after = uvec2(0);
}

void store_ink(ivec2 first_pixel) {
  imageStore(ink_image, ink_texel(first_pixel), uvec4(ink_after & 0xFFFF, ink_after >> 16));
}

// From 0 to 1. `ink_nearby` is Field::ink.
float remembered_ink(ivec2 pixel, vec3 level, float prominence, float ink_nearby, Reading reading) {
  bool second_word = (pixel.y & 8) != 0;
  uint shift = 4 * (pixel.y & 7);
  uint count = (second_word ? ink_before.y : ink_before.x) >> shift & 15;
  uint risen = count + 1 < kSeenFrames ? count + 1 : kFresh;
  uint fallen = count > kSeenFrames + reading.ticks ? count - reading.ticks : 0;
  count = min(prominence, ink_nearby) > kSurelyInk ? risen : fallen;
  if (min3(level) < kClippingLevel[0]) count = 0;
  ink_after |= second_word ? uvec2(0, count << shift) : uvec2(count << shift, 0);
  return saturate((float(count) - kSeenFrames - reading.toward_tick) / kFadeTicks);
}

#endif
