#version 450
// Decides, from each cell's surroundings, how much its bright pixels gain and which of them are the HUD.
#include "common/spline.glsl"
#include "expand/analysis.glsl"
#include "expand/fitted.glsl"
#include "scene/cells.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 1, binding = 2) uniform sampler2D fine_light;
layout(set = 1, binding = 3) uniform sampler2D fine_votes;
layout(set = 1, binding = 4) uniform sampler2D fine_marks;
layout(set = 1, binding = 5) uniform sampler2D middle_light;
layout(set = 1, binding = 6) uniform sampler2D middle_votes;
layout(set = 1, binding = 7) uniform sampler2D middle_marks;
layout(set = 1, binding = 8) uniform sampler2D wide_light;
layout(set = 1, binding = 9) uniform sampler2D wide_votes;
layout(set = 1, binding = 10) uniform sampler2D wide_marks;
// The gain of the core, the chance of a HUD, the offset of the gate that picks the HUD's pixels, and what
// glare leaves of the whole expansion.
layout(set = 1, binding = 11, rgba16f) uniform restrict writeonly image2D gain_image;

// Added before each logarithm.
const float kFineFloor = 2e-3, kMiddleFloor = 1e-3, kWideFloor = 4e-4;

// One level of the pyramid, at one place. shaders/expand/measure.comp says what each channel is.
struct Around {
  vec4 light;
  vec4 votes;
  vec4 marks;
};

Around around(sampler2D light, sampler2D votes, sampler2D marks, vec2 place) {
  return Around(spline(light, place), spline(votes, place), spline(marks, place));
}

// The level of the HUD nearby, how far above the near and the far backdrop it is, and how far below the near
// one. Where a scale has no HUD, or nothing else, the next one stands in.
vec4 hud_levels(Around fine, Around middle, Around wide) {
  vec3 between = vec3(middle.votes.y, middle.marks.zw);
  vec3 near = mix(vec3(fine.votes.y, fine.marks.zw), between, 0.1);
  vec3 far = mix(between, vec3(wide.votes.y, wide.marks.zw), 0.1);
  float hud = (near.y + 0.02 * far.y + 1e-5) / (near.x + 0.02 * far.x + 1e-5);
  vec2 above = hud - sqrt(sqrt(sqrt(vec2(near.z, far.z) / max(1.001 - vec2(near.x, far.x), 1e-3))));
  return vec4(hud, clamp(above, 0, 0.4), clamp(-above.x, 0, 0.1));
}

// It sees only the smoother inputs, so that it holds as a light crosses cells.
float predict_core(vec4 inputs[8]) {
  const int kGroups = kCoreInBias.length();
  float logit = kCoreOutBias[0];
  [[unroll]] for (int units = 0; units < kGroups; ++units) {
    vec4 hidden = kCoreInBias[units];
    [[unroll]] for (int group = 0; group < 4; ++group) hidden +=
        kCoreIn[kGroups * group + units] * inputs[4 + group];
    logit += dot(kCoreOut[units], squash(hidden));
  }
  return sigmoid(logit);
}

// The chance of a HUD, and the offset of its gate.
vec2 predict_hud(vec4 inputs[8]) {
  const int kGroups = kHudInBias.length();
  vec2 result = vec2(kHudOutBias[0], kHudOutBias[1]);
  [[unroll]] for (int units = 0; units < kGroups; ++units) {
    vec4 hidden = kHudInBias[units];
    [[unroll]] for (int group = 0; group < 8; ++group) hidden +=
        kHudIn[kGroups * group + units] * inputs[group];
    result += squash(hidden) * mat2x4(kHudOut[units], kHudOut[kGroups + units]);
  }
  // Where the HUD stands clear of its backdrop, the gate stays shut for the backdrop, or a sky would get a
  // halo.
  float above = inputs[0].z, lowest = mix(1, 0.9 * above, smoothstep(0.05, 0.1, above));
  float offset = min(3 * result.y, kGateSlope * lowest) - kGateSlope * inputs[0].x;
  // The chance is stretched, so that a sure answer is a whole one.
  return vec2(saturate(1.2 * sigmoid(result.x) - 0.1), offset);
}

// Expanding a pale backdrop would hide the white text on it, so the expansion fades out, widely and softly.
float left_by_glare(Around middle, Around wide) {
  vec2 glare = vec2(middle.marks.y / 0.15, wide.marks.y / 0.0035);
  // A few votes among many against are the edges of lights, such as sparks over a lit floor.
  glare *= saturate((wide.votes.x + 1e-3) / (0.3 * wide.votes.z + 1e-3));
  return 1 / (1 + dot(glare, glare));
}

// What is surely the HUD, and `above` its backdrop, is protected from its first frame. A doubtful answer has
// to last before it counts, so a light that passes through a cell does not flicker. Where the HUD is no
// brighter than its backdrop the mask covers both, and must not pop in, unless a panel has just opened.
// `rise` is by how many stops the surroundings have brightened.
float steadied_chance(float chance, float above, float rise, Memory memory) {
  if (!continues_guess()) return chance;
  float clear = max(smoothstep(0.06, 0.14, above), smoothstep(1, 2, rise));
  float sure = clear * smoothstep(0.8, 0.95, chance);
  return mix(memory.hud_chance, chance, max(approach(mix(0.8, 0.2, clear)), sure));
}

// The gain is slow while the surroundings stay alike, which hides shimmer, and quick as a light comes or
// goes, which leaves no trail.
float steadied_gain(float gain, float bright_nearby, Memory memory) {
  if (!continues_guess()) return gain;
  float kept = (1 - approach(0.15)) * exp(-4 * abs(bright_nearby - memory.bright_nearby));
  return mix(gain, memory.core_gain, kept);
}

void predict(ivec2 cell) {
  int index = cell.y * expand.cells.x + cell.x;
  vec2 place = cell + 0.5;
  Around fine = around(fine_light, fine_votes, fine_marks, place);
  Around middle = around(middle_light, middle_votes, middle_marks, place / 4);
  Around wide = around(wide_light, wide_votes, wide_marks, place / 16);
  vec4 inputs[8] = {hud_levels(fine, middle, wide),
                    log2(fine.light + kFineFloor),
                    log2(fine.votes + kFineFloor),
                    log2(middle.votes + kMiddleFloor),
                    log2(middle.light + kMiddleFloor),
                    log2(wide.light + kWideFloor),
                    log2(wide.votes + kWideFloor),
                    log2(vec4(middle.marks.xy + kMiddleFloor, wide.marks.xy + kWideFloor))};

  float gain = steadied_gain(predict_core(inputs), inputs[4].x, memories[index]);
  memories[index].core_gain = gain;
  float rise = inputs[4].x - memories[index].bright_nearby;
  memories[index].bright_nearby = inputs[4].x;
  vec2 hud = vec2(0);
  float left = 1;
  if (kProtectHud) {
    hud = predict_hud(inputs);
    // With nothing bright nearby the answer means nothing, and must not be remembered.
    hud.x = steadied_chance(hud.x * saturate(3e4 * max(fine.light.x, fine.light.w)), inputs[0].z, rise,
                            memories[index]);
    memories[index].hud_chance = hud.x;
    left = left_by_glare(middle, wide);
    if (continues_guess()) left = mix(memories[index].left_by_glare, left, approach(0.2));
    memories[index].left_by_glare = left;
  }
  imageStore(gain_image, cell, vec4(gain, hud, left));

  // The largest values of the two shapes in shaders/expand/adaptive.glsl make this an upper bound.
  vec4 light = texelFetch(fine_light, cell, 0);
  float extra = left * dot(light.xy, vec2(kShoulder.x + kShoulder.y, 12 * gain));
  if (scene.share > 0) {
    extra = (scene.share * scene_cells[index].added + extra * (kProtectHud ? 1 - scene.share : 1)) /
            reading_unit();
  }
  add_extra(extra);
  add_to_sum(kSumLight, memories[index].light);
  add_to_sum(kSumHudLight, memories[index].light * hud.x);
  add_to_sum(kSumBright, saturate(light.x + light.w));
  add_to_sum(kSumCore, max(light.y, light.z));
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  begin_sums();
  if (all(lessThan(cell, expand.cells))) predict(cell);
  end_sums();
}
