// What the passes of the scene stage share. docs/scene.md explains the method.
#ifndef SCENE_COMMON_GLSL
#define SCENE_COMMON_GLSL
#extension GL_EXT_control_flow_attributes : require

#include "common/color.glsl"
#include "common/frame.glsl"

// Of core/render/scene/curve.hpp: the curve has a knot every sixth of a stop, from 8 stops below its pivot.
const int kKnots = 96;
const float kKnotsPerStop = 6, kLowestStop = -8;
const int kMostTrials = 12;

// How a candidate lies under the frame. Both use coordinates from 0 to 1.
struct Placement {
  // A scale, then an offset.
  vec4 from_frame;
  // The centres of the first and the last texel that the game drew.
  vec4 bounds;
  // How far jitter, scaling and colour fringes may have moved an edge.
  vec2 reach;
  // Which of the guest images it is.
  int image;
  // The width and, in the upper half, the height of a copy that has only some of the texels. Otherwise 0.
  uint thinned_to;
};

// core/render/scene/block.hpp fills the block anew for each frame.
layout(set = 0, binding = 0, std140) uniform Scene {
  layout(offset = 256) Placement leader;
  Placement trials[kMostTrials];
  int trial_count;
  uint seed;
  // The leader's image is there in this frame.
  bool present;
  // From 0 to 1: the part of the highlights' light that is read and not guessed.
  float share;
  // From a place in an image of cells to that in the frame, and pixels from one sample of a cell to the next.
  vec2 cells_to_frame;
  float sample_step;
  // The passes that guess do not run in this frame.
  bool guessless;
  // The CPU waits to hear whether the scene explains this frame.
  bool asks;
  // For mixed(): the changes of saturation before the curve and after it, and the inverse of the second.
  vec4 inset;
  vec4 saturation;
  vec4 desaturation;
  // The frame's signal at the top of the curve, before any shade.
  vec3 top;
  // From a pixel to its place in the frame.
  vec2 pixel_to_frame;
  // Of SceneModel in core/render/scene/model.hpp.
  layout(offset = 1008) float exposure;
  layout(offset = 1020) float vignette;
  float shade;
  float noise;
  float spread;
  // At each knot, the frame's signal, and the factor by which a native port would be brighter. The fourth
  // channel is the shape that the three share.
  vec4 curve[kKnots];
  vec4 gains[kKnots];
}
scene;

// What shaders/scene/expose.comp finds for the frame as a whole.
struct SceneState {
  // Stops from the buffer's values to the curve's.
  float exposure;
  // 0 at once when next to nothing of this frame is the scene, as under a menu. Otherwise 1.
  float credence;
  // A slow clock: 1 in a frame in which it ticks, and how far it is toward the next tick.
  uint ticks;
  float toward_tick;
};

layout(set = 0, binding = 5) uniform sampler2D leader_image;

// A game's buffer may hold anything.
vec3 sane(vec3 value) {
  return clamp(mix(value, vec3(0), isnan(value)), 0, 1e12);
}

// The same in one instruction a channel, and never 0: positive floats are in order as integers too. What is
// not a number lands at either end.
vec3 bounded(vec3 value) {
  return intBitsToFloat(clamp(floatBitsToInt(value), floatBitsToInt(1e-12), floatBitsToInt(1e12)));
}

// 0 at `from`, 1 at `to`, and straight between. It takes a third of the instructions of smoothstep().
float ramp(float from, float to, float value) {
  return clamp(value / (to - from) - from / (to - from), 0, 1);
}

vec2 place_in(Placement placement, vec2 place, vec2 offset) {
  return clamp(place * placement.from_frame.xy + placement.from_frame.zw + offset, placement.bounds.xy,
               placement.bounds.zw);
}

vec2 place_of(ivec2 pixel) {
  return (pixel + 0.5) * scene.pixel_to_frame;
}

vec3 leader_texel(vec2 place, vec2 offset) {
  return textureLod(leader_image, place_in(scene.leader, place, offset), 0).rgb;
}

vec3 frame_signal(ivec2 pixel) {
  return sdr_signal(clamp(pixel, ivec2(0), frame.size - 1));
}

// The square of the distance from the middle: 0 on average over the frame, and 2 / 3 in a corner.
float outwardness(vec2 place) {
  return 2 * dot(place - 0.5, place - 0.5) - 1.0 / 3;
}

// Each channel gets `weights.w` of itself, and a weighted sum of all three.
vec3 mixed(vec3 color, vec4 weights) {
  return color * weights.w + dot(color, weights.rgb);
}

float shade_at(vec2 place) {
  return 1 - scene.shade * 2 * dot(place - 0.5, place - 0.5);
}

// Two numbers from 0 to 1 that look random.
vec2 scatter(uvec2 key) {
  uint bits = key.x * 0x9E3779B1u + key.y * 0x85EBCA6Bu + 1;
  bits = (bits ^ bits >> 15) * 0x2C1B3C6Du;
  bits = (bits ^ bits >> 12) * 0x297A2D39u;
  return unpackUnorm2x16(bits ^ bits >> 15) * 0.9999;
}

#endif
