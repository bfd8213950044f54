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
};

// core/render/scene/block.hpp fills the block anew for each frame.
layout(set = 0, binding = 0, std140) uniform Scene {
  layout(offset = 256) Placement leader;
  Placement trials[kMostTrials];
  int trial_count;
  uint seed;
  // The leader's image is there in this frame, and its light is to be used.
  bool present;
  bool chosen;
  // From a pixel to its place in an image of cells, and pixels from one sample of a cell to the next.
  vec2 pixel_to_cells;
  float sample_step;
  // Of SceneModel in core/render/scene/model.hpp.
  layout(offset = 912) float exposure;
  float inset;
  float saturation;
  float vignette;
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
  // From 0 to 1, evenly in time, and the part of the highlights' light that is read and not guessed.
  float progress;
  float share;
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

vec2 place_in(Placement placement, vec2 place, vec2 offset) {
  return clamp(place * placement.from_frame.xy + placement.from_frame.zw + offset, placement.bounds.xy,
               placement.bounds.zw);
}

vec2 place_of(ivec2 pixel) {
  return (pixel + 0.5) / frame.size;
}

vec3 leader_light(vec2 place, vec2 offset) {
  return sane(textureLod(leader_image, place_in(scene.leader, place, offset), 0).rgb);
}

vec3 frame_signal(ivec2 pixel) {
  return clamp(texelFetch(source, clamp(pixel, ivec2(0), frame.size - 1), 0).rgb, 0, 1);
}

// The square of the distance from the middle: 0 on average over the frame, and 2 / 3 in a corner.
float outwardness(vec2 place) {
  return 2 * dot(place - 0.5, place - 0.5) - 1.0 / 3;
}

vec3 saturated(vec3 color, float saturation) {
  return mix(vec3(dot(color, kBt709Luminance)), color, saturation);
}

// Where the buffer's light lies on the curve, in stops, before the exposure.
vec3 stops_of(vec3 light, vec2 place) {
  return log2(max(saturated(light, 1 - scene.inset), 1e-12)) + scene.vignette * outwardness(place);
}

float shade_at(vec2 place) {
  return 1 - scene.shade * (outwardness(place) + 1.0 / 3);
}

// The frame's signal for one that leaves the curve.
vec3 graded(vec3 curved, vec2 place) {
  return clamp(saturated(curved, scene.saturation), 0, 1) * shade_at(place);
}

// Two numbers from 0 to 1 that look random.
vec2 scatter(uvec2 key) {
  uint mixed = key.x * 0x9E3779B1u + key.y * 0x85EBCA6Bu + 1;
  mixed = (mixed ^ mixed >> 15) * 0x2C1B3C6Du;
  mixed = (mixed ^ mixed >> 12) * 0x297A2D39u;
  return unpackUnorm2x16(mixed ^ mixed >> 15) * 0.9999;
}

#endif
