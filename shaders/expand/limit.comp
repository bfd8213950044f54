#version 450
// Turns the frame's histogram into its limits, and clears the sums for the next frame.
#include "expand/analysis.glsl"

// An invocation for each bin. They all reach the same limits.
layout(local_size_x = kBins) in;

// HGiG: a display reaches its peak in this part of the screen.
const float kPeakWindow = 0.1;
const float kDimSeconds = 0.1, kBrightenSeconds = 0.8;

// The part of the frame in this invocation's bin, and what that bin adds at a strength of 1.
float bin_area, bin_extra;

shared vec2 terms[kBins];

// All invocations call it.
vec2 over_bins(vec2 term) {
  barrier();
  terms[gl_LocalInvocationIndex] = term;
  barrier();
  vec2 total = vec2(0);
  [[unroll]] for (uint bin = 1; bin < kBins; ++bin) total += terms[bin];
  return total;
}

// The panel has a fixed amount of light to spend above its full-frame level, so the ceiling falls as 1 /
// area.
float room_for_area(float strength) {
  float area = over_bins(vec2(bin_area * saturate(strength * bin_extra))).x;
  float share = (kPeakWindow / clamp(area, kPeakWindow, 1) - kPeakWindow) / (1 - kPeakWindow);
  return max(mix(min(expand.full_frame, expand.headroom), expand.headroom, share) - 1, 0);
}

// The largest part of `room` that adds no more than `budget` to the frame's mean. Easing is concave, so each
// Newton step from zero comes closer and stays below.
float room_for_mean(float room, float strength, float budget) {
  float allowed = 0;
  [[dont_unroll]] for (int pass = 0; pass < 4; ++pass) {
    float extra = strength * bin_extra;
    float sine = extra * inversesqrt(allowed * allowed + extra * extra + 1e-12);
    vec2 total = over_bins(bin_area * sine * vec2(allowed, sine * sine));
    allowed = clamp(allowed + (budget - total.x) / (total.y + 1e-9), 0, room);
  }
  return allowed;
}

float eased(float before, float goal) {
  return continues_scene() ? mix(before, goal, approach(goal < before ? kDimSeconds : kBrightenSeconds))
                           : goal;
}

void main() {
  uint bin = gl_LocalInvocationIndex;
  bin_area = frame_mean(bin);
  bin_extra = bin * bin / (kBinsPerRoot * kBinsPerRoot);

  // What fills much of the screen is snow, paper or a menu. The shoulder and the core yield separately, so a
  // sun still shines over snow that is not clipped.
  vec2 kept =
      1 - smoothstep(vec2(0.15, 0.12), vec2(0.45, 0.4), vec2(frame_mean(kSumBright), frame_mean(kSumCore)));
  kept.y *= 1 - smoothstep(0.35, 0.6, frame_mean(kSumBright));
  vec2 goal = expand.strength * kept;
  vec2 strength =
      limits.guessed ? vec2(eased(limits.strength.x, goal.x), eased(limits.strength.y, goal.y)) : goal;
  float strongest = max(strength.x, strength.y);
  if (scene.share > 0) {
    // What is read is no guess, so it does not yield. Only the display's limits hold it.
    bool guesses = scene.share < 1 || !kProtectHud;
    strongest = max(guesses ? strongest : 0, expand.strength.x) * reading_unit();
  }
  float room = min(eased(limits.room, room_for_area(strongest)), expand.headroom - 1);

  // The full-frame limit holds on every frame, so it is not eased. Contrast moves a mean by under 0.4 a unit.
  float light = min(frame_mean(kSumLight) + 0.4 * abs(expand.contrast - 1), 1);
  float budget = 0.97 * max(expand.full_frame - light, 0);
  float hud_light = min(frame_mean(kSumHudLight) + expand.hud_rect_area, light) + 1e-6;
  float hud_extra = min(min(expand.hud_brightness, expand.headroom) - 1, budget / hud_light);
  room = room_for_mean(room, strongest, budget - max(hud_extra, 0) * hud_light);

  float motion = continues_scene() ? smoothstep(0.05, 0.25, frame_mean(kSumMoving)) : 0;
  // Every invocation has read what is now overwritten.
  memoryBarrierBuffer();
  barrier();
  if (bin == 0) limits = Limits(strength, room, hud_extra, motion, true, !scene.guessless);
  sums[bin] = 0;
  if (kBins + bin < kSums) sums[kBins + bin] = 0;
}
