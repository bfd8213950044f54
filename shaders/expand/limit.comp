#version 450
// Finds how far pixels may rise before the frame asks more of the display than it has.
#include "expand/group_sum.glsl"
#include "expand/state.glsl"

// HGiG: a display reaches its peak in this part of the screen.
const float kPeakWindow = 0.1;
// The part of the full-frame limit that is planned with, since the cells are only sampled.
const float kSafeShare = 0.97;
// The most by which a unit of expand.contrast can move a frame's mean.
const float kContrastSway = 0.4;
const int kNewtonSteps = 4;

// Means over the screen.
struct Demand {
  float light;
  float hud_light;
  float added;
  // The part of it that gains as much as white again.
  float area;
};

vec4 screen_mean(vec4 sum) {
  vec2 screen_cells = frame.size / (kCell * expand.sample_step);
  return group_sum(sum) / (screen_cells.x * screen_cells.y);
}

Demand measure_demand() {
  vec4 sum = vec4(0);
  for (uint index = gl_LocalInvocationIndex; index < cell_count(); index += kInvocations) {
    Cell cell = cells[index];
    float added = cell.settled.added;
    sum += cell.scanned.area *
           vec4(cell.amounts.light, cell.settled.hud_light, added, min(added, cell.amounts.lifted_light));
  }
  vec4 mean = screen_mean(sum);
  return Demand(mean[0], mean[1], mean[2], mean[3]);
}

// The panel has a fixed amount of light to spend above its full-frame level, so the ceiling falls as 1 /
// area.
float room_for_area(float area) {
  float share = (kPeakWindow / clamp(area, kPeakWindow, 1) - kPeakWindow) / (1 - kPeakWindow);
  return max(mix(min(expand.full_frame, expand.headroom), expand.headroom, share) - 1, 0);
}

// The largest part of `room` that adds no more than `budget` to the frame's mean. limited() is concave, so a
// cell's mean bounds its pixels, and each Newton step from zero comes closer and stays below.
float room_for_mean(float room, float budget) {
  float allowed = 0;
  [[dont_unroll]] for (int pass = 0; pass < kNewtonSteps; ++pass) {
    vec2 added_and_slope = vec2(0);
    for (uint index = gl_LocalInvocationIndex; index < cell_count(); index += kInvocations) {
      float light = cells[index].amounts.lifted_light;
      float over = cells[index].settled.added / ((light + kTiny) * max(allowed, kTiny)), left = exp(-over);
      added_and_slope +=
          cells[index].scanned.area * light * vec2(allowed * (1 - left), 1 - left * (1 + over));
    }
    vec4 mean = screen_mean(vec4(added_and_slope, 0, 0));
    allowed = clamp(allowed + (budget - mean[0]) / (mean[1] + kTiny), 0, room);
  }
  return allowed;
}

void main() {
  float room_before = state.room;
  Demand demand = measure_demand();
  float room =
      min(eased_limit(room_before, room_for_area(demand.area), state.continues), expand.headroom - 1);

  // The full-frame limit holds on every frame, so it is not eased.
  float light = min(demand.light + kContrastSway * abs(expand.contrast - 1), 1);
  float budget = kSafeShare * max(expand.full_frame - light, 0);
  float hud_light = min(demand.hud_light + expand.hud_rect_area, light) + kTiny;
  float hud_rise = min(min(expand.hud_brightness, expand.headroom) - 1, budget / hud_light);
  budget -= max(hud_rise, 0) * hud_light;
  if (demand.added > budget) room = room_for_mean(room, budget);

  // Every invocation has read what is now overwritten.
  memoryBarrierBuffer();
  barrier();
  if (gl_LocalInvocationIndex > 0) return;
  state.room = room;
  state.hud_rise = hud_rise;
}
