// The adaptive method at full resolution. scripts/fit/training.py has the same sums.
#ifndef EXPAND_ADAPTIVE_GLSL
#define EXPAND_ADAPTIVE_GLSL

#include "expand_common.glsl"

layout(constant_id = 3) const bool kHudRects = false;

layout(set = 1, binding = 0, std430) restrict readonly buffer State {
  Limits limits;
};
layout(set = 1, binding = 1) uniform sampler2D cell_gains;

bool in_hud_rect(vec2 centre) {
  bool inside = false;
  for (int index = 0; index < expand.hud_rect_count; ++index) {
    vec4 rect = expand.hud_rects[index];
    inside = inside || clamp(centre, rect.xy, rect.zw) == centre;
  }
  return inside;
}

// `hud` is how far the pixel is taken for the HUD.
vec3 expand_adaptive(vec2 centre, vec3 signal, vec3 light, out float hud) {
  vec4 cell = textureLod(cell_gains, centre * expand.pixel_to_cells, 0);

  // Games compress each channel by itself, so each is expanded by itself. A broad shoulder undoes the tone
  // curve, and a steep core gives back what clipped: most where all three channels did.
  vec3 square = above_knee(signal);
  square *= square;
  vec3 fourth = square * square, eighth = fourth * fourth;
  vec2 gains = cell.xy * limits.strength;
  vec3 extra =
      gains.x * (square + fourth) + gains.y * (4 + 8.0 / 3 * (eighth.r + eighth.g + eighth.b)) * eighth;

  // Only what stands out from the backdrop is the HUD, so the scene between letters keeps its light.
  hud = kProtectHud ? cell.z * saturate(10 * (max3(signal) - 0.6) - cell.w) : 0;
  float hud_ink = hud;
  if (kHudRects && in_hud_rect(centre)) {
    hud = 1;
    hud_ink = saturate(4 * max3(square));
  }
  return light * (1 + limits.hud_extra * hud_ink) + extra * (ease_into(limits.room, max3(extra)) * (1 - hud));
}

#endif
