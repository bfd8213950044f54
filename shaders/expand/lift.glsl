// The one curve by which every pixel is lifted, whether its light is guessed or read.
//
// What it adds to a pixel's luminance is a sum of powers of the channels, with weights that are never
// negative and that change only slowly across the frame. So pixels that look alike get the same gain, and a
// brighter one never comes out darker. The gain is one number for all channels, so colours stay.
#ifndef EXPAND_LIFT_GLSL
#define EXPAND_LIFT_GLSL

#include "expand/common.glsl"
#include "expand/guess/fitted.glsl"

// What holds for the whole frame. recipe.comp writes it.
struct Recipe {
  // The weights of the four powers.
  vec4 curve;
  // From the signal to its level, at which each channel clips at 1, and the luminance of each channel there.
  vec3 to_level;
  vec3 weights;
  // From 0 to 1: the part of the light that is read. The guess may go on beside it, by `guess_weight`.
  float read_share;
  float guess_weight;
};

// What holds around a cell. fields.comp writes it.
struct Field {
  // From 0 to 1: thin shapes here are the HUD's.
  float ink;
  // From 0, where what is bright is the HUD's paint, to 1.
  float scenery;
  // The light that is guessed to have clipped, where all channels have.
  float core;
  // The highest prominences that fill a whole cell nearby. A pixel with no more than these is no thin shape.
  vec2 backdrop;
};

// Ink counts fully from this coverage of a pixel. Ink need not be white, so the
// first amount over the backdrop is enough. The highest channel of scenery varies more, and needs the second
// at least.
const float kSolidCoverage = 0.7, kStandsOut = 0.3;
const vec2 kLeastStandsOut = vec2(0, 0.25);
// A little over the prominence of white, so that nothing stands out from a backdrop of that.
const float kOverSolid = 1.01;

vec3 above(float start, vec3 level) {
  return clamp((level - start) / (1 - start), 0, 1);
}

// The 2nd, 4th, 8th and 16th power of how far each channel is from `start` to clipping.
mat4x3 powers_of(float start, vec3 level) {
  vec3 second = above(start, level) * above(start, level), fourth = second * second, eighth = fourth * fourth;
  return mat4x3(second, fourth, eighth, eighth * eighth);
}

// The luminance of each power. `level` and `weights` are as in Recipe.
vec4 terms_of(vec3 level, vec3 weights) {
  return weights * powers_of(kMovedStart ? expand.start : kKnee, level);
}

// What Field::core is multiplied by. A light that clips in all channels is brighter than one that does in
// one.
float core_shape(vec4 terms) {
  float eighth = terms[2];
  return eighth * mix(kColouredCore, 1, eighth);
}

// Prominences are how far a pixel is toward solid ink. When the light is guessed there are two: the lowest
// channel tells white text from a blue sky, and the highest tells red text from grey. When it is read, both
// are how little the scene explains the pixel.
vec2 guessed_prominences(vec3 signal) {
  return vec2(min3(signal), max3(signal));
}

// From 0 to 1: how far a pixel is the HUD's ink.
float ink_mask(Field field, vec2 prominences) {
  vec2 solid = clamp(kSolidCoverage * (kOverSolid - field.backdrop), kLeastStandsOut, vec2(kStandsOut));
  vec2 coverage = (prominences - field.backdrop) / solid;
  return field.ink * saturate(max(coverage.x, coverage.y));
}

// From 0 to 1: what is bright here is a panel or a bar.
float paint_mask(Field field) {
  const vec2 kPaintedScenery = vec2(0.3, 0.1);
  return ramp(kPaintedScenery, field.scenery);
}

// What is left of `rise`, the added light as a part of the pixel's own. It nears `room`, and never passes it.
float limited(float rise, float room) {
  return room - room * exp(-rise / max(room, kTiny));
}

#endif
