#version 450
// Turns the frame's histogram into its limits, and clears the sums for the next frame.
#include "expand/analysis.glsl"
#include "scene/prediction.glsl"

layout(local_size_x = 1) in;

// HGiG: a display reaches its peak in this part of the screen.
const float kPeakWindow = 0.1;
const float kDimSeconds = 0.1, kBrightenSeconds = 0.8;

float bin_extra(uint bin) {
  return bin * bin / (kBinsPerRoot * kBinsPerRoot);
}

// The panel has a fixed amount of light to spend above its full-frame level, so the ceiling falls as 1 /
// area.
float room_for_area(float strength) {
  float area = 0;
  [[dont_unroll]] for (uint bin = 1; bin < kBins; ++bin) {
    area += frame_mean(bin) * saturate(strength * bin_extra(bin));
  }
  float share = (kPeakWindow / clamp(area, kPeakWindow, 1) - kPeakWindow) / (1 - kPeakWindow);
  return max(mix(min(expand.full_frame, expand.headroom), expand.headroom, share) - 1, 0);
}

// The largest part of `room` that adds no more than `budget` to the frame's mean. Easing is concave, so each
// Newton step from zero comes closer and stays below.
float room_for_mean(float room, float strength, float budget) {
  float allowed = 0;
  [[dont_unroll]] for (int pass = 0; pass < 4; ++pass) {
    float added = 0, slope = 1e-9;
    [[dont_unroll]] for (uint bin = 1; bin < kBins; ++bin) {
      float extra = strength * bin_extra(bin);
      float sine = extra * inversesqrt(allowed * allowed + extra * extra + 1e-12);
      added += frame_mean(bin) * allowed * sine;
      slope += frame_mean(bin) * sine * sine * sine;
    }
    allowed = clamp(allowed + (budget - added) / slope, 0, room);
  }
  return allowed;
}

float eased(float before, float goal) {
  return continues_scene() ? mix(before, goal, approach(goal < before ? kDimSeconds : kBrightenSeconds))
                           : goal;
}

void main() {
  // What fills much of the screen is snow, paper or a menu. The shoulder and the core yield separately, so a
  // sun still shines over snow that is not clipped.
  vec2 kept =
      1 - smoothstep(vec2(0.15, 0.12), vec2(0.45, 0.4), vec2(frame_mean(kSumBright), frame_mean(kSumCore)));
  kept.y *= 1 - smoothstep(0.35, 0.6, frame_mean(kSumBright));
  vec2 goal = expand.strength * kept;
  vec2 strength = vec2(eased(limits.strength.x, goal.x), eased(limits.strength.y, goal.y));
  float strongest = max(strength.x, strength.y);
  if (kScene && scene_state.share > 0) {
    // What is read is no guess, so it does not yield. Only the display's limits hold it.
    bool guesses = scene_state.share < 1 || !kProtectHud;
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
  limits = Limits(strength, room, hud_extra, motion, true);
  for (uint sum = 0; sum < kSums; ++sum) sums[sum] = 0;
}
