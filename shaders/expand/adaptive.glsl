// The adaptive method at full resolution. lab/fit/model.py has the same sums.
#ifndef EXPAND_ADAPTIVE_GLSL
#define EXPAND_ADAPTIVE_GLSL

#include "expand/common.glsl"
#include "expand/fitted.glsl"
#include "scene/light.glsl"

layout(constant_id = 3) const bool kHudRects = false;
// Where the highlights come from. A frame that needs only one of the two pays nothing for the other.
const uint kGuessed = 0, kBlended = 1, kRead = 2;
layout(constant_id = 6) const uint kOrigin = kGuessed;
const uint kNoSceneView = 0, kBufferView = 1, kTrustView = 2, kHudView = 3;
layout(constant_id = 7) const uint kSceneView = kNoSceneView;

layout(set = 1, binding = 0, std430) restrict readonly buffer State {
  Limits limits;
};
layout(set = 1, binding = 1) uniform sampler2D cell_gains;

bool in_hud_rect(vec2 centre) {
  bool inside = false;
  // With a count from the block as its bound, lavapipe 22 compiles the shader again for every frame.
  [[dont_unroll]] for (int index = 0; index < kMostHudRects; ++index) {
    vec4 rect = expand.hud_rects[index];
    if (rect.z == 0) break;
    inside = inside || clamp(centre, rect.xy, rect.zw) == centre;
  }
  return inside;
}

// What is left of true light within the display's limits. Above white it rolls off as a whole, which keeps
// its hue. A pixel is never dimmer than in SDR, and gains no more than the frame's limits have reckoned with.
vec3 eased_reading(vec3 light, vec3 added) {
  vec3 whole = light + added;
  float top = max(max3(whole), 1), room = max(limits.room, 1e-6);
  vec3 change = whole * ((1 + room * (1 - exp((1 - top) / room))) / top) - light;
  vec3 rise = clamp(change, vec3(0), added * ease_into(limits.room, max3(added))), fall = min(change, 0);
  return rise + fall * saturate(dot(rise, kBt709Luminance) / max(-dot(fall, kBt709Luminance), 1e-6));
}

// The light that the guess adds, and how far it takes the pixel for the HUD.
vec3 guessed_extra(vec2 in_cells, vec3 signal, out float hud) {
  vec4 cell = textureLod(cell_gains, in_cells, 0);

  // Games compress each channel by itself, so each is expanded by itself. A broad shoulder undoes the tone
  // curve. It is the same all over the frame, so it casts no halo. A steep core gives back what clipped, as
  // far as the surroundings suggest a light, and most where all three channels clipped.
  vec3 square = above_knee(signal);
  square *= square;
  vec3 fourth = square * square, eighth = fourth * fourth;
  vec2 strength = limits.strength * cell.w, shoulder = kShoulder * strength.x;
  float core = cell.x * strength.y * (4 + 8.0 / 3 * (eighth.r + eighth.g + eighth.b));
  vec3 extra = shoulder.x * square + shoulder.y * fourth + core * eighth;

  // Only what is as bright as the HUD nearby is part of it, so the scene between letters keeps its light.
  float level = level_of(max3(signal), dot(signal, kBt709Luminance));
  hud = kProtectHud ? cell.y * saturate(kGateSlope * level + cell.z) : 0;
  return extra * (ease_into(limits.room, max3(extra)) * (1 - hud));
}

// `hud` is how far the pixel is taken for the HUD, and `trust` how far it is taken for the scene buffer's.
vec3 expand_adaptive(ivec2 pixel, vec2 in_cells, vec3 signal, vec3 light, out float hud, out float trust) {
  hud = trust = 0;
  if (kHudRects && in_hud_rect(pixel + 0.5)) {
    hud = 1;
    float bright = max3(above_knee(signal));
    return light * (1 + limits.hud_extra * saturate(4 * bright * bright));
  }
  // Most pixels of most frames end here.
  bool is_bright = max3(signal) > kKnee;
  if (!is_bright && kSceneView == kNoSceneView && (kOrigin == kRead || limits.hud_extra == 0)) return light;

  if (kOrigin == kRead) {
    SceneLight read = read_scene(pixel, in_cells, signal);
    trust = read.trust;
    return light + trust * eased_reading(light, read.rise * light * expand.strength.x);
  }
  vec3 extra = guessed_extra(in_cells, signal, hud);
  float hud_ink = hud;
  if (kOrigin == kBlended && (is_bright || kSceneView == kTrustView)) {
    SceneLight read =
        scene.present ? read_scene(pixel, in_cells, signal) : recall_scene(pixel, in_cells, signal, hud);
    trust = scene.share * read.trust;
    // What the scene does not explain is the HUD or a menu, and stays at white unless the player says
    // otherwise.
    extra = extra * (1 - (kProtectHud ? scene.share : trust)) +
            trust * eased_reading(light, read.rise * light * expand.strength.x);
    hud_ink *= 1 - trust;
    if (kProtectHud) hud = mix(hud, 1 - read.trust, scene.share);
  }
  return light * (1 + limits.hud_extra * hud_ink) + extra;
}

#endif
