// What the scene buffer and the learned curve say of one pixel.
#ifndef SCENE_PREDICTION_GLSL
#define SCENE_PREDICTION_GLSL

#include "scene/common.glsl"

layout(set = 1, binding = 12, std430) restrict readonly buffer SceneFrame {
  SceneState scene_state;
};
// A row for each channel. Along the curve's knots: the signal and the gain. Along the 256 codes: the least
// and the most gain that a pixel with that code can have, if it is off by no more than the noise.
layout(set = 1, binding = 13) uniform sampler2D scene_table;
// The smooth residual around a cell, and whether there are edges nearby that the scene does not have.
layout(set = 1, binding = 14) uniform sampler2D scene_leeway;
// How far a menu covers the cell, the same for its white, the gain of its white, and the most that it gains.
layout(set = 1, binding = 15) uniform sampler2D scene_cover;

// Below this signal, 30% of white, a channel keeps the game's curve.
const float kPivotSignal = 0.58;

struct Prediction {
  // The signal as it leaves the curve, and as the frame should have it.
  vec3 curved;
  vec3 signal;
  vec3 gain;
};

// A column for each channel.
mat3x4 table_at(vec3 columns) {
  columns = (columns + 0.5) / 256;
  return mat3x4(textureLod(scene_table, vec2(columns.r, 0.5 / 3), 0),
                textureLod(scene_table, vec2(columns.g, 1.5 / 3), 0),
                textureLod(scene_table, vec2(columns.b, 2.5 / 3), 0));
}

Prediction predict_from(vec3 light, vec2 place) {
  vec3 knots = (stops_of(light, place) + scene_state.exposure - kLowestStop) * kKnotsPerStop;
  mat4x3 found = transpose(table_at(clamp(knots, 0, kKnots - 1)));
  // Past the table the line goes on, so that the brightest lights keep their colour.
  vec3 beyond = exp2(clamp((knots - (kKnots - 1)) / kKnotsPerStop, 0, 16));
  return Prediction(found[0], graded(found[0], place),
                    found[1] * mix(vec3(1), beyond, greaterThan(found[1], vec3(1))));
}

// From 0 to 1: all channels are at the top of the curve, where the frame cannot tell one light from another.
float whiteness(vec3 signal, vec2 place) {
  vec3 top = graded(scene.curve[kKnots - 1].rgb, place);
  return 1 - smoothstep(0.004, 0.016, max3(top - signal) - scene.noise);
}

// The frame stays the picture: wherever its signal tells the gain, it overrules the buffer. So edges are the
// frame's own, however the buffer is jittered or scaled, and bloom shines too. The buffer decides where the
// curve is flat. `dimming`, 0 or less, is by how much the surroundings are darker than predicted, as under a
// vignette.
vec3 gain_for(vec3 signal, Prediction expected, vec3 dimming) {
  vec3 residual = signal - expected.signal;
  vec3 ungraded =
      signal + (expected.curved - expected.signal) * (1 - smoothstep(0.05, 0.2, max3(abs(residual))));
  mat4x3 bounds = transpose(table_at(255 * clamp(ungraded, 0, 1)));
  vec3 overruled = smoothstep(0, 0.03, dimming - residual - scene.noise);
  // Once one channel has clipped as predicted, the others go with it, so that a light keeps the frame's tint.
  overruled *= 1 - max3(smoothstep(0.97, 0.995, ungraded) * (1 - overruled));
  vec3 gain = max(bounds[2], mix(expected.gain, min(expected.gain, bounds[3]), overruled));
  return max(gain, 1);
}

// The light that a gain adds, in the units of `light`.
vec3 added_by(vec3 gain, vec3 signal, vec3 light) {
  return light * (gain - 1) * smoothstep(kPivotSignal, kPivotSignal + 0.04, signal);
}

// How far this game's frames smoothly differ from the prediction, with no light nearby to bloom.
float usual_residual() {
  return min(4 * scene.spread, 0.2);
}

#endif
