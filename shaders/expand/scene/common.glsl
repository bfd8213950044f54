// The scene buffer, and what has been learned of it. docs/scene.md explains the method.
#ifndef SCENE_COMMON_GLSL
#define SCENE_COMMON_GLSL

#include "expand/common.glsl"

// How a candidate lies under the frame. Both use coordinates from 0 to 1.
struct Placement {
  // From a place in the frame to one in the candidate.
  vec2 scale;
  vec2 offset;
  // The centres of the first and the last texel that the game drew.
  vec2 first;
  vec2 last;
  // From one texel that is there to be read to the next.
  vec2 pitch;
  // The size of a copy that has only some of the texels. Otherwise 0.
  vec2 thinned_to;
  // Which of the guest images it is.
  ivec4 image;
};

// What a pixel needs of the learned model. See Look and Port in core/render/expand/scene.
struct Model {
  vec4 curve;
  // For mixed(): the change of saturation before the curve, and the inverse of that after it.
  vec4 inset;
  vec4 desaturation;
  // A level is a signal as a part of the top of its curve. This, the light there, `desaturation` and `shade`
  // go from neutral to the game's as the reading fades in.
  vec3 signal_to_level;
  float shade;
  vec3 top_light;
  float vignette;
  // The port's line, against light in units of the pivot's.
  float line_slope;
  float line_offset;
  float encoded;
  // The port's light at the top of the curve, as a multiple of the frame's.
  float at_top;
  float noise;
  // From 0 to 1: how much of the scene's colour the game's grade lets through.
  float colourfulness;
};

// It is filled anew for each frame, and is all zeros in one that has nothing to do with a scene.
layout(set = 0, binding = 0, std140) uniform Scene {
  layout(offset = 256) Placement leader;
  Placement trials[kMostTrials];
  int trial_count;
  uint seed;
  // The leader's image is there in this frame.
  bool present;
  // The CPU waits to hear whether the scene explains this frame.
  bool asks;
  // From 0 to 1: how far the fade from guessing to reading has come.
  float share;
  // From a pixel to its place in the frame.
  vec2 pixel_to_frame;

  Model model;

  // These are of SceneModel and Look, in core/render/expand/scene/model.hpp. Only expose.comp needs them.
  float exposure;
  float shade;
  float spread;
  vec4 desaturation;
  vec3 pivot_stops;
  // Green's signal at each knot of its curve, four to a row.
  vec4 knots[kKnots / 4];
}
scene;

layout(set = 0, binding = 5) uniform sampler2D leader_image;

// A game's buffer may hold anything. This takes one instruction a channel, and never gives 0: positive floats
// are in order as integers too. What is not a number lands at either end.
vec3 bounded(vec3 value) {
  return intBitsToFloat(clamp(floatBitsToInt(value), floatBitsToInt(1e-12), floatBitsToInt(1e12)));
}

// The same for the CPU, which gets 0 for what is not a number.
vec3 sane(vec3 value) {
  return clamp(mix(value, vec3(0), isnan(value)), 0, 1e12);
}

vec2 place_of(ivec2 pixel) {
  return (pixel + 0.5) * scene.pixel_to_frame;
}

vec2 place_in(Placement placement, vec2 place) {
  return clamp(place * placement.scale + placement.offset, placement.first, placement.last);
}

vec3 leader_texel(vec2 place) {
  return textureLod(leader_image, place_in(scene.leader, place), 0).rgb;
}

// The square of the distance from the middle, which is 1 in a corner, and its mean over the frame.
float cornerness(vec2 place) {
  return 2 * dot(place - 0.5, place - 0.5);
}
const float kMeanCornerness = 1.0 / 3;

// Each channel gets the fourth weight of itself, and the first three of all channels.
vec3 mixed(vec3 color, vec4 weights) {
  return color * weights.a + dot(color, weights.rgb);
}

// In stops.
float vignette_at(vec2 place) {
  return scene.model.vignette * (cornerness(place) - kMeanCornerness);
}

// Two numbers from 0 to 1 that look random.
vec2 scatter(uvec2 key) {
  uint bits = key.x * 0x9E3779B1u + key.y * 0x85EBCA6Bu + 1;
  bits = (bits ^ bits >> 15) * 0x2C1B3C6Du;
  bits = (bits ^ bits >> 12) * 0x297A2D39u;
  return unpackUnorm2x16(bits ^ bits >> 15) * 0.9999;
}

#endif
