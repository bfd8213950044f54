// What the passes of the expansion share. docs/expansion.md explains the method.
#ifndef EXPAND_COMMON_GLSL
#define EXPAND_COMMON_GLSL
#extension GL_EXT_control_flow_attributes : require

#include "common/color.glsl"
#include "common/frame.glsl"

layout(constant_id = 0) const uint kMethod = kExpandMethodAdaptive;
const bool kLifts = kMethod == kExpandMethodAdaptive;
layout(constant_id = 1) const bool kDeband = true;
layout(constant_id = 2) const bool kProtectHud = true;
// This frame has a scene buffer. One that has none pays nothing for reading.
layout(constant_id = 6) const bool kReads = false;
// The player has moved the start of the lift away from kKnee.
layout(constant_id = 7) const bool kMovedStart = false;

// Light is in units of white.
layout(set = 0, binding = 2, std140) uniform Expand {
  mat3 to_panel;
  ivec2 cells;
  // From a pixel to its place in an image of cells.
  vec2 pixel_to_cells;
  // Pixels from one sample to the next.
  float sample_step;
  // The source's highest code.
  float codes;
  // The most that one pixel may reach, and the most that a frame's mean may.
  float headroom;
  float full_frame;
  // The signal at which the lift starts.
  float start;
  // Factors on all that is added, and on the guessed cores of lights.
  float strength;
  float core_strength;
  // These are the keys of the same names.
  float daylight;
  float scene_color;
  float contrast;
  float saturation;
  float widen_gamut;
  float hud_brightness;
  float hud_rect_area;
  // Left, top, right and bottom, in pixels. Zeros end the list.
  vec4 hud_rects[kMostHudRects];
}
expand;

// Keeps a quotient finite.
const float kTiny = 1e-6;
// A compiler may fuse or reorder the sum that makes luma, and differently in each place, so equal pixels can
// differ by a few roundings. This is above those, and no more than the least that two 8-bit colours differ
// by.
const float kSameLuma = 4e-7;

float luminance(vec3 light) {
  return dot(light, kBt709Luminance);
}

// Within 3% of gamma 2.2 from the knee up, and never less than it. It needs no power.
vec3 rough_light(vec3 signal) {
  return signal * signal * (0.8 + 0.2 * signal);
}

#endif
