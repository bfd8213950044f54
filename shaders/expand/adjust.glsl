// The player's contrast, saturation and gamut. Light is linear BT.709, and negative where it is wider.
#ifndef EXPAND_ADJUST_GLSL
#define EXPAND_ADJUST_GLSL

#include "expand/common.glsl"

// An S-curve on the luminance of SDR light. Black, middle grey and white stay where they are.
vec3 with_contrast(vec3 light) {
  const float kGreyOdds = 0.18 / 0.82;
  float luminance = clamp(dot(light, kBt709Luminance), 1e-9, 0.999999);
  float odds = kGreyOdds * pow(luminance / ((1 - luminance) * kGreyOdds), expand.contrast);
  return light * min(odds / ((1 + odds) * luminance), 1 / max(max3(light), 1e-9));
}

// Skin of every tone lies between red and yellow.
float skin_likeness(vec3 light) {
  float toward_yellow = (light.g - light.b) / max(light.r - light.b, 1e-9);
  return light.r > light.b ? smoothstep(-0.05, 0.1, toward_yellow) - smoothstep(0.65, 0.9, toward_yellow) : 0;
}

// Moves a colour straight away from grey, which keeps its luminance, and no further than the panel reaches.
vec3 with_saturation(vec3 light) {
  float grey = dot(light, kBt709Luminance);
  vec3 colour = light - grey;
  // Each is 0 for grey, and 1 on the border of its gamut.
  float purity = -min3(colour) / max(grey, 1e-9);
  float panel_purity = max(-min3(expand.to_panel * colour) / max(grey, 1e-9), 1e-6);
  float widening = expand.widen_gamut * smoothstep(0.4, 1, purity) * (1 - skin_likeness(light));
  float stretch = expand.saturation * mix(1, max(purity / panel_purity, 1), widening);
  float most = min(1 / panel_purity, (expand.headroom - grey) / max(max3(colour), 1e-9));
  return grey + colour * min(stretch, max(most, 1));
}

#endif
