// The operators. core/color/tonemap.cpp is the reference, and names the source of each.
#ifndef TONEMAP_OPERATORS_GLSL
#define TONEMAP_OPERATORS_GLSL

#include "tonemap/common.glsl"

vec3 hgig(vec3 light, Curve curve) {
  float level = max3(light);
  float fade = max(1 - level * curve.lift_fade, 0);
  float lift = min(100, curve.lift / max(level, 1e-20)) * (fade * fade);
  float gain = roll_off_gain(level, curve.roll);
  if (kPaleHighlights) {
    vec3 root = mix(sqrt(light), vec3(sqrt(level)), 0.7 * (1 - gain) * (1 - gain) * (1 - gain));
    light = root * root;
  }
  return light * (gain + lift);
}

vec3 bt2390(vec3 light, Curve curve) {
  float level = max3(light);
  float e = min(pq_encode(vec3(level * tonemap.pq_white)).x / curve.pq_top, 1);
  if (e > curve.knee) {
    float t = (e - curve.knee) / (1 - curve.knee);
    e = mix(curve.knee, curve.max_lum, t * t * (3 - 2 * t)) + t * (1 - t) * (1 - t) * (1 - curve.knee);
  }
  float squared = (1 - e) * (1 - e);
  e += curve.min_lum * squared * squared;
  float mapped = min(pq_decode(vec3(min(e * curve.pq_top, 1))).x / tonemap.pq_white, curve.ceiling);
  return tonemap.black + light * (max(mapped - tonemap.black, 0) / max(level, 1e-20));
}

vec3 agx(vec3 light, Curve curve) {
  const float kGrey = 0.18, kContrast = 1.25, kSlope = kContrast * (1 - kGrey);
  vec3 power = kGrey * pow(light / kGrey, vec3(kContrast));
  vec3 upper = shoulder(max(light - kGrey, 0) * kSlope, vec3(curve.source_peak - kGrey) * kSlope,
                        vec3(curve.ceiling - kGrey));
  return mix(kGrey + upper, power / (power + 1 - kGrey), lessThan(light, vec3(kGrey)));
}

// 1 - exp(-x). The difference loses its digits near 0, where the series takes over.
vec3 exposed(vec3 x) {
  return mix(1 - exp(-x), x * (1 - x / 2), lessThan(x, vec3(0.01)));
}

// Over one denominator, so that shadows are not the difference of two close numbers.
vec3 filmic(vec3 light) {
  vec3 x = 2 * light;
  return x * (0.22 * 29 / 30 * x + 0.02) / (x * (0.22 * x + 0.3) + 0.06);
}

vec3 aces(vec3 light) {
  vec3 x = 1.8 * light;
  return (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.432951) + 0.238081);
}

vec3 tone_map(vec3 light, Curve curve) {
  if (kOperator == kToneOperatorHgig) return hgig(light, curve);
  if (kOperator == kToneOperatorBt2390) return bt2390(light, curve);

  bool own_space = kOperator == kToneOperatorAgx || kOperator == kToneOperatorAces;
  vec3 white = vec3(curve.source_peak);
  if (own_space) light = max(tonemap.into_curve_space * light, 0);
  if (kOperator == kToneOperatorReinhard) light = shoulder(light, white, vec3(curve.ceiling));
  if (kOperator == kToneOperatorAgx) light = agx(light, curve);
  if (kOperator == kToneOperatorExposure)
    light = curve.ceiling * exposed(light / (curve.average * curve.ceiling));
  if (kOperator == kToneOperatorFilmic) light = filmic(min(light, white)) / filmic(white);
  if (kOperator == kToneOperatorAces) light = aces(min(light, white)) / aces(white);
  if (own_space) light = tonemap.from_curve_space * light;
  return clamp(light, 0, curve.ceiling);
}

#endif
