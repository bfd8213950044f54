// What the scene buffer and the learned curve say of one pixel.
#ifndef SCENE_PREDICTION_GLSL
#define SCENE_PREDICTION_GLSL

#include "scene/table.glsl"

layout(set = 1, binding = 12, std430) restrict readonly buffer SceneFrame {
  SceneState scene_state;
};

// Below this signal, 30% of white, a channel keeps the game's curve.
const float kPivotSignal = 0.58;

// What depends only on the place in the frame.
struct Spot {
  vec2 place;
  float shade;
  float exposure;
};

struct Prediction {
  // By how much the frame is brighter than predicted.
  vec3 residual;
  vec3 rise;
};

Spot spot_at(vec2 place) {
  return Spot(place, shade_at(place), scene_state.exposure + scene.vignette * outwardness(place));
}

Prediction predict_from(vec3 texel, vec3 signal, Spot spot) {
  mat4x3 found = table_at_stops(stops_of(texel), spot.exposure);
  return Prediction(signal - graded(found[0]) * spot.shade, found[1]);
}

// Some games keep the colour of a light, and so press its weak channels down as far as its strongest. This is
// about the most by which those can then be darker than predicted. A pale sky stays within the usual
// tolerance.
float kept_colour(Prediction expected) {
  return ramp(0.9, -0.4, sqrt((1 + min3(expected.rise)) / (1 + max3(expected.rise))));
}

// From 0 to 1: all channels are at the top of the curve, where the frame cannot tell one light from another.
float whiteness(vec3 signal, Spot spot) {
  return ramp(0.015, 0.005, max3(scene.top * spot.shade - signal) - scene.noise);
}

// The frame stays the picture: wherever its signal tells the rise, it overrules the buffer. So edges are the
// frame's own, however the buffer is jittered or scaled, and bloom shines too. The buffer decides where the
// curve is flat. A channel may be darker than predicted by `dimming`, as under a vignette.
vec3 rise_for(vec3 signal, Spot spot, Prediction expected, float dimming) {
  mat4x3 bounds = table_at_signal(signal, spot.shade);
  vec3 overruled = clamp((-dimming / 0.03) - expected.residual / 0.03, 0, 1);
  // Once one channel has clipped as predicted, the others go with it, so that a light keeps the frame's tint.
  overruled = min(overruled, min3(overruled + bounds[2]));
  vec3 rise = max(bounds[0], expected.rise - overruled * max(expected.rise - bounds[1], 0));
  return rise * clamp(signal / 0.04 - kPivotSignal / 0.04, 0, 1);
}

// How far this game's frames smoothly differ from the prediction, with no light nearby to bloom.
float usual_residual() {
  return min(4 * scene.spread, 0.2);
}

#endif
