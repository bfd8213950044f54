// The roll-off that tone mapping, gamut compression and grading share. See core/color/tonemap.hpp.
#ifndef TONEMAP_SHOULDER_GLSL
#define TONEMAP_SHOULDER_GLSL

// `to` is above 0.
vec3 shoulder(vec3 value, vec3 from, vec3 to) {
  from = max(from, to);
  value = min(value, from);
  return value * to * (from * from + value * to) / (from * from * (to + value));
}

float hgig_knee(float source_peak, float ceiling, float game_white) {
  float keeps_white = min(game_white, 1.875 * ceiling - 1.625 * game_white);
  return max(ceiling * clamp(sqrt(ceiling / max(source_peak, ceiling)), 0.25, 0.99), keeps_white);
}

// Unchanged up to the knee, and then shoulder(), in terms that leave one division for each pixel.
struct RollOff {
  float knee;
  // Above the knee: in the source, and in the result.
  float span;
  float room;
  float bend;
};

RollOff roll_off(float knee, float source_peak, float ceiling) {
  float room = ceiling - knee, span = max(source_peak - knee, room);
  return RollOff(knee, span, room, room * room / (span * span));
}

// The gain for light whose largest channel is `level`.
float roll_off_gain(float level, RollOff roll) {
  level = max(level, roll.knee);
  float over = min(level - roll.knee, roll.span), sum = roll.room + over;
  return (roll.knee * sum + over * (roll.room + roll.bend * over)) / (sum * level);
}

#endif
