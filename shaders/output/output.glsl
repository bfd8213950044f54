// The end of the full-resolution pass: the limit, the capture and the views.
#ifndef OUTPUT_GLSL
#define OUTPUT_GLSL

#include "output/encode.glsl"
#include "output/meter.glsl"

layout(constant_id = 44) const uint kView = kViewPicture;
layout(constant_id = 45) const bool kCapture = false;
// hdrlift is switched off, and shows the game's picture.
layout(constant_id = 46) const bool kShowsOriginal = false;

// Six half floats for each pixel: before, then after.
layout(set = 1, binding = 40, std430) restrict writeonly buffer Captured {
  uint words[];
}
capture;

void keep_capture(ivec2 pixel, vec3 before, vec3 after) {
  const float kLargestHalf = 65504;
  before = clamp(display.to_bt709_nits * before, -kLargestHalf, kLargestHalf);
  after = display.to_bt709_nits * after;
  int first = 3 * (pixel.y * frame.size.x + pixel.x);
  capture.words[first] = packHalf2x16(before.rg);
  capture.words[first + 1] = packHalf2x16(vec2(before.b, after.r));
  capture.words[first + 2] = packHalf2x16(after.gb);
}

vec3 nits_color(float nits) {
  float level = log2(max(nits, 1e-6));
  vec3 color = display.nits_stops[0].rgb;
  for (int index = 1; index < kNitsStopCount; ++index) {
    vec4 low = display.nits_stops[index - 1], high = display.nits_stops[index];
    color = mix(color, high.rgb, clamp((level - low.a) / (high.a - low.a), 0, 1));
  }
  return color;
}

// A dim grey picture, for marks to stand out from.
vec3 backdrop(vec3 light) {
  float level = max(max3(light), 0);
  return vec3(0.8 * sqrt(level / (1 + level)));
}

vec3 clip_color(vec3 before, vec3 light) {
  float nits = dot(light, display.luminance_nits);
  if (max3(light) >= 0.995 * display.peak) return vec3(1, 0.1, 0.1);
  if (max3(before) >= display.source_limit) return vec3(1, 0.85, 0.1);
  if (nits > 0 && nits < display.black_nits) return vec3(0.1, 0.3, 1);
  return backdrop(light);
}

// What a stage has found out about a pixel, for the views.
struct Findings {
  // From 0 to 1: it is taken for the HUD, and its light is read from the scene buffer.
  float hud;
  float trust;
  // The scene buffer's own light.
  vec3 scene;
};

// `before` is the game's picture and `light` the result, both linear, in Picture::primaries, with white at 1.
void write_output(ivec2 pixel, vec3 before, vec3 light, Findings found) {
  int middle = frame.size.x / 2;
  if (kShowsOriginal) light = before;
  light = min(light, display.peak);
  add_to_meter(dot(light, display.luminance_nits));
  if (kCapture) keep_capture(pixel, before, light);
  if (kView == kViewSplit && pixel.x <= middle)
    light = pixel.x == middle ? vec3(0) : min(before, display.peak);

  vec3 shown;
  if (kView == kViewNits) {
    shown = overlay_light(nits_color(dot(light, display.luminance_nits)));
  } else if (kView == kViewClip) {
    shown = overlay_light(clip_color(before, light));
  } else if (kView == kViewHud) {
    shown = overlay_light(mix(backdrop(before), vec3(0.1, 1, 0.3), found.hud));
  } else if (kView == kViewScene) {
    shown = display.to_target * (found.scene / (1 + max3(found.scene) / display.peak));
  } else if (kView == kViewTrust) {
    vec3 tint = mix(vec3(1, 0.25, 0.2), vec3(0.35, 0.7, 1), found.trust);
    shown = overlay_light(tint * (0.35 + backdrop(before)));
  } else {
    shown = display.to_target * light;
  }
  store_light(pixel, shown, source_alpha(pixel));
}

#endif
