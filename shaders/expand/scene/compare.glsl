// Compares one pixel of the frame with the scene buffer. Both are taken to the light of a native port: the
// frame through the inverse of the game's curve, and the buffer along a straight line.
#ifndef SCENE_COMPARE_GLSL
#define SCENE_COMPARE_GLSL

#include "expand/lift.glsl"
#include "expand/scene/exposure.glsl"

// The buffer takes over from the frame over this range of signal. It has done so this far below the top of
// the curve and its noise.
const float kHandover = 0.04, kHandedOver = 0.008;
// A pixel is wholly clipped, or not at all, at these levels.
const vec2 kClippingLevel = vec2(0.992, 1);
// Keeps sums within a half float.
const float kBrightestLight = 4096;
// Where the scene is within this part of the top of the curve, even solid ink is too faint to tell.
const float kFaintestInk = 0.12;
// Up to this prominence, a difference is the error of the learned curve.
const float kCurveError = 0.1;

// What is loaded once, for many pixels.
struct Reading {
  Model model;
  vec3 to_pivot;
  float lag;
  uint ticks;
  float toward_tick;
};

Reading load_reading() {
  return Reading(scene.model, exposure.to_pivot, exposure.lag, exposure.ticks, exposure.toward_tick);
}

// What undoes the game's vignettes at one place: a factor on the frame's signal, and one on the buffer.
vec2 unvignetting(vec2 place) {
  return vec2(1 / (1 - scene.model.shade * cornerness(place)), exp2(vignette_at(place)));
}

struct Comparison {
  // The port's light, and the luminance of the part of it that only the buffer knows.
  vec3 light;
  float clipped_away;
  // From 0 to 1: the buffer has taken over in a channel, and a channel has clipped.
  float handed_over;
  float clipping;
  // From 0, where the scene explains the pixel, to 1, where solid ink lies over it.
  float prominence;
  // The port's light by the frame alone, and by the scene as far as the frame could show it.
  vec3 by_frame;
  vec3 visible_light;
};

const Comparison kNotCompared = Comparison(vec3(0), 0, 0, 0, 0, vec3(0), vec3(0));

// A pixel's signal, as a part of the top of the game's curve.
struct Level {
  // As it left the curve, and with the game's change of saturation, by which it may have clipped too.
  vec3 curved;
  vec3 shown;
};

// `vignettes` is what unvignetting() gives.
Level level_of(vec3 signal, vec2 vignettes, Model model) {
  vec3 shown = min(signal * vignettes[0] * model.signal_to_level, 1);
  return Level(mixed(shown, model.desaturation), shown);
}

// From 0 to 1: how far the buffer has taken over from the frame.
vec3 handover_of(Level level, Model model) {
  return clamp((level.shown + (model.noise + kHandover + kHandedOver - 1)) / kHandover, 0, 1);
}

// `texel` is the buffer's.
Comparison compare(Level level, vec3 texel, vec2 vignettes, Reading reading) {
  Model model = reading.model;
  vec3 by_frame = rough_light(level.curved) + powers_of(kKnee, level.curved) * model.curve;
  vec3 value = min(mixed(bounded(texel), model.inset) * reading.to_pivot * vignettes[1], kBrightestLight);
  // Up to six times the pivot, this is within 7% of the power 2.2.
  value *= mix(vec3(1), value * (0.9 + 0.1 * value), model.encoded);
  vec3 by_buffer =
      clamp(model.line_offset + value * model.line_slope, rough_light(vec3(kKnee)), vec3(kBrightestLight));

  // Edges stay the frame's, whatever jitter or upscaling did to the buffer, and bloom shines too.
  vec3 handed_over = handover_of(level, model);
  vec3 unseen = handed_over * handed_over * max(by_buffer * reading.lag - by_frame, 0) * model.top_light;

  // As a part of the pixel's own light, so that pale ink over a dark scene is nearly as prominent as white.
  float solid = max(1 - min3(by_buffer) / model.at_top, kFaintestInk);
  float prominence = max3(by_frame - by_buffer) / (max3(by_frame) * solid + kTiny);
  return Comparison(by_frame * model.top_light + unseen, luminance(unseen), max3(handed_over),
                    ramp(kClippingLevel, max3(level.shown)), ramp(kCurveError, 1, prominence), by_frame,
                    min(by_buffer, model.at_top));
}

// From 0 to 1: the frame is far darker than the scene, so something covers that.
float hidden_in(Comparison compared) {
  const vec2 kTimesDarker = vec2(3, 5);
  return ramp(kTimesDarker, luminance(compared.visible_light) / (luminance(compared.light) + kTiny)) *
         float(max3(compared.visible_light) > 1);
}

// For the view of the buffer: its pivot is at 30% of white.
vec3 exposed_scene(ivec2 pixel) {
  return rough_light(vec3(kKnee)) * exp2(exposure.stops) * sane(leader_texel(place_of(pixel)));
}

#endif
