// Gamut compression. core/color/gamut.cpp is the reference, and gives the reasons.
#ifndef GAMUT_GLSL
#define GAMUT_GLSL

#include "common/color.glsl"
#include "common/shoulder.glsl"

struct Gamut {
  mat3 to_cones;
  mat3 from_cones;
  vec3 luminance;
};

vec3 gamut_excess(vec3 light) {
  return clamp(-light / max(max3(light), 0.01), 0, 1);
}

float saturation_kept(vec3 light, float anchor, vec3 shares) {
  return anchor / max(max3((anchor - light + shares * (max3(light) - anchor)) / (1 - shares)), anchor / 2);
}

float anchor_for(vec3 light, Gamut gamut) {
  return max(dot(light, gamut.luminance), 0.15 * max3(light));
}

vec3 step_along_hue(vec3 color, vec3 shares, Gamut gamut) {
  float anchor = anchor_for(color, gamut), grey = sqrt(anchor);
  vec3 root = grey + (sqrt(max(gamut.to_cones * color, 0)) - grey) * saturation_kept(color, anchor, shares);
  return gamut.from_cones * (root * root);
}

vec3 compress_gamut(vec3 light, vec3 reach, Gamut gamut) {
  float top = max3(light);
  vec3 rim = clamp(reach / 4, 1e-7, 0.04);
  if (top < 1e-12 || all(greaterThanEqual(light, rim * top))) return max(light, 0);

  vec3 color = max(light / top, -1e4);
  vec3 shares = rim - shoulder(max(rim - color, 0), rim + reach, rim);
  color = step_along_hue(step_along_hue(color, shares, gamut), shares, gamut);
  float anchor = anchor_for(color, gamut);
  color = max(anchor + (color - anchor) * saturation_kept(color, anchor, shares), 0);
  return color * (top / max(max3(color), 1));
}

#endif
