// The learned curve, laid out by shaders/scene/table.comp for one look-up a channel.
#ifndef SCENE_TABLE_GLSL
#define SCENE_TABLE_GLSL

#include "scene/common.glsl"

// Three rows go along the curve's knots and on past them. They hold the signal, and the rise: the light that
// a native port adds, as a part of the game's.
//
// Three more go along the 256 codes. They hold the least and the most rise that a pixel with that code can
// have, if it is off by no more than the noise; whether it is short of clipping; and its place on the curve
// in stops.
layout(set = 1, binding = 13) uniform sampler2D scene_table;

const ivec2 kTable = ivec2(256, 6);

// A row for each channel.
mat4x3 table_at(vec3 columns, int first_row) {
  return transpose(mat3x4(textureLod(scene_table, vec2(columns.r, (first_row + 0.5) / kTable.y), 0),
                          textureLod(scene_table, vec2(columns.g, (first_row + 1.5) / kTable.y), 0),
                          textureLod(scene_table, vec2(columns.b, (first_row + 2.5) / kTable.y), 0)));
}

mat4x3 table_at_stops(vec3 stops, float exposure) {
  const float kScale = kKnotsPerStop / kTable.x;
  return table_at(stops * kScale + ((exposure - kLowestStop) * kScale + 0.5 / kTable.x), 0);
}

// For the frame's signal, under `shade`.
mat4x3 table_at_signal(vec3 signal, float shade) {
  vec2 scale = vec2(dot(signal, scene.desaturation.rgb), scene.desaturation.w) * (255.0 / kTable.x / shade);
  return table_at(signal * scale.y + (scale.x + 0.5 / kTable.x), 3);
}

// Where the buffer's light lies on the curve, before the vignette and the exposure.
vec3 stops_of(vec3 texel) {
  return log2(mixed(bounded(texel), scene.inset));
}

// The frame's signal for one that leaves the curve, before any shade.
vec3 graded(vec3 curved) {
  return clamp(mixed(curved, scene.saturation), 0, 1);
}

#endif
