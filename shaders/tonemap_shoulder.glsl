// The roll-off that tone mapping, gamut compression and grading share. See core/color/tonemap.hpp.
#ifndef TONEMAP_SHOULDER_GLSL
#define TONEMAP_SHOULDER_GLSL

// `to` is above 0.
vec3 shoulder(vec3 value, vec3 from, vec3 to) {
  from = max(from, to);
  value = min(value, from);
  return value * to * (from * from + value * to) / (from * from * (to + value));
}

float shoulder(float value, float from, float to) {
  return shoulder(vec3(value), vec3(from), vec3(to)).x;
}

float hgig_knee(float source_peak, float ceiling, float game_white) {
  float keeps_white = min(game_white, 1.875 * ceiling - 1.625 * game_white);
  return max(ceiling * clamp(sqrt(ceiling / max(source_peak, ceiling)), 0.25, 0.99), keeps_white);
}

// The gain for light whose largest channel is `level`.
float roll_off_gain(float level, float knee, float source_peak, float ceiling) {
  return level > knee ? (knee + shoulder(level - knee, source_peak - knee, ceiling - knee)) / level : 1;
}

#endif
