// What the passes of the expansion share. docs/expansion.md explains the method.
#ifndef EXPAND_COMMON_GLSL
#define EXPAND_COMMON_GLSL
#extension GL_EXT_control_flow_attributes : require

#include "common/color.glsl"
#include "common/frame.glsl"

// ExpandMethod.
const uint kNone = 0, kCurve = 1, kBt2446a = 2, kAdaptive = 3;

layout(constant_id = 0) const uint kMethod = kAdaptive;
layout(constant_id = 1) const bool kDeband = true;
layout(constant_id = 2) const bool kProtectHud = true;

// The frame is analysed in cells of this many samples each way, on a grid of about 720 lines.
const int kCell = 8;
// A channel whose signal is below this, 30% of white, is never changed.
const float kKnee = 0.58;
// A pixel goes from scene to HUD over one part in this many of the range of levels.
const float kGateSlope = 16;
const int kMostHudRects = 64;

// core/render/expand/expand.cpp fills the block. Light is in units of white.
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
  // Factors on what is added to bright surfaces, and to the cores of lights.
  vec2 strength;
  float contrast;
  float saturation;
  float widen_gamut;
  float hud_brightness;
  float hud_rect_area;
  // Left, top, right and bottom, in pixels. Zeros end the list.
  vec4 hud_rects[kMostHudRects];
}
expand;

// What the frame as a whole allows. The last analysis pass writes it, and eases it from frame to frame.
struct Limits {
  // Expand::strength, less what large bright areas take away.
  vec2 strength;
  // The most that may be added to a pixel, and what is added to the HUD as a fraction of its light.
  float room;
  float hud_extra;
  // From 0, when the scene is still, to 1.
  float motion;
  bool started;
  bool guessed;
};

float saturate(float value) {
  return clamp(value, 0, 1);
}

vec3 above_knee(vec3 signal) {
  return clamp((signal - kKnee) / (1 - kKnee), 0, 1);
}

// What tells the HUD from its backdrop: red text from grey, and white text from a clipped blue sky.
float level_of(float top, float luma) {
  return 0.7 * top + 0.3 * luma;
}

// The factor that eases `extra` light into `room`: 1 for a little, and never enough to exceed it.
float ease_into(float room, float extra) {
  return room * inversesqrt(room * room + extra * extra + 1e-12);
}

// How far a value moves toward its goal in this frame, so that the frame rate makes no difference.
float approach(float time_constant) {
  return 1 - exp(-frame.elapsed_seconds / time_constant);
}

#endif
