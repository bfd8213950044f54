// What every frame keeps of a cell, whether its highlights are guessed or read.
#ifndef EXPAND_CELL_GLSL
#define EXPAND_CELL_GLSL

#include "expand/analysis.glsl"

// The mean colour in codes from the middle one, which keeps most of a half float's precision, and flatness.
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D colour_image;

// A cell is wholly flat up to a mean step of 0.3 codes, and not at all from 0.5.
const float kFlatnessOffset = 2.5, kFlatnessSlope = 5;
// A larger step, in codes, is an edge and not the border of a band.
const float kLargestBandStep = 1.5;
// A time constant.
const float kSettleSeconds = 0.25;
// A cell starts to count as moving when its luma is 0.005 from where it had settled, and does fully at 0.015.
const float kMovingSlope = 100, kMovingOffset = 0.5;

// Noise and texture step at most samples; a band's border is one code high, and rare.
float flatness(float mean_step, float largest_step) {
  float result = saturate(kFlatnessOffset - kFlatnessSlope * mean_step * expand.codes);
  return largest_step * expand.codes > kLargestBandStep ? 0 : result;
}

void store_colour(ivec2 cell, vec3 mean, float mean_step, float largest_step) {
  // Rounded here because a store may truncate, which would shift a flat colour.
  const float kParts = kCell * kCell;
  vec3 codes = round(mean * expand.codes * kParts) / kParts;
  imageStore(colour_image, cell, vec4(codes - expand.codes / 2, flatness(mean_step, largest_step)));
}

// Also adds to the frame's sums, which tell later passes whether the scene moves, and whether it was cut.
void remember_light(vec3 mean, float light, inout Memory memory) {
  float luma = dot(mean, kBt709Luminance);
  memory.settled_luma = has_history() ? mix(memory.settled_luma, luma, approach(kSettleSeconds)) : luma;
  add_to_sum(kSumMoving, saturate(kMovingSlope * abs(luma - memory.settled_luma) - kMovingOffset));
  add_to_sum(kSumChange, abs(luma - memory.luma));
  add_to_sum(kSumLevel, max(luma, memory.luma));
  memory.luma = luma;
  memory.light = light;
}

#endif
