#version 450
// Smooths the measurements over time, and sets this frame's curve from them.
#include "grade/grade.glsl"
#include "tonemap/tallies.glsl"

layout(local_size_x = kBins) in;

layout(set = 1, binding = 1, std430) restrict writeonly buffer CurrentCurve {
  Curve curve;
};

// Making room is quick, since a highlight clips until it is done. Giving it back is too slow to be seen.
const float kMakeRoomSeconds = 0.1, kGiveBackSeconds = 2;
const float kDimSeconds = 0.25, kRecoverSeconds = 1;
const float kAverageSeconds = 0.5;

// Not uint: the optimiser would merge its type with that of Tally::bins, whose stride shared memory may not
// have.
shared float counts[kBins];

float followed(float value, float goal, float rise_seconds, float fall_seconds) {
  if (frame.no_history || !has_history) return goal;
  return mix(value, goal, share_of_way(goal > value ? rise_seconds : fall_seconds));
}

// HGiG gives the limits for a tenth of the screen and for all of it; between them the limit is taken to be a
// power of the area. The ceiling comes down to an area's limit as the level that covers that area nears it.
float needed_dimming(float pixels) {
  float needed = 0, covered = 0;
  for (int bin = int(kBins) - 1; bin >= 0; --bin) {
    covered += counts[bin];
    float for_area = log2(max(10 * covered / pixels, 1)) / log2(10.0);
    float limit = tonemap.peak * pow(tonemap.full_frame / tonemap.peak, for_area);
    float level = first_bin_level() * exp2((bin + 1) / bins_per_stop());
    needed = max(needed, for_area * smoothstep(kNearLimit * limit, limit, level));
  }
  return min(needed, 1);
}

void set_curve() {
  Curve next = Curve(reach, tonemap.white_point, tonemap.peak, exp2(log_average), RollOff(0, 0, 0, 0), 0, 0,
                     0, 0, 0, 0);
  if (tonemap.white_point == 0) next.source_peak = max(exp2(log_peak), tonemap.stated_peak * grade_gain());
  if (kOperator == kToneOperatorHgig) {
    next.ceiling *= pow(tonemap.full_frame / tonemap.peak, dimming);
    next.roll = roll_off(hgig_knee(next.source_peak, next.ceiling, tonemap.game_white), next.source_peak,
                         next.ceiling);
    next.lift = clamp(tonemap.black, 1e-20, next.roll.knee / 4);
    next.lift_fade = 0.25 / next.lift;
  }
  if (kOperator == kToneOperatorBt2390) {
    vec3 levels = vec3(tonemap.black, next.ceiling, max(next.source_peak, next.ceiling));
    vec3 signals = pq_encode(levels * tonemap.pq_white);
    next.pq_top = signals.z;
    next.min_lum = signals.x / signals.z;
    next.max_lum = signals.y / signals.z;
    next.knee = clamp(1.5 * next.max_lum - 0.5, 0, 0.99999);
  }
  curve = next;
}

void main() {
  uint index = gl_LocalInvocationIndex;
  uint count = 0;
  vec4 largest = vec4(0);
  float sum = 0;
  for (uint phase = 0; phase < kPhases; ++phase) {
    if (reads_all_rows(has_history) || phase == frame.counter % kPhases) {
      kept[phase].bins[index] = fresh[phase].bins[index];
      fresh[phase].bins[index] = 0;
      if (index == 0) {
        kept[phase].largest = fresh[phase].largest;
        kept[phase].sum_low = fresh[phase].sum_low;
        kept[phase].sum_high = fresh[phase].sum_high;
        fresh[phase].largest = uint[](0, 0, 0, 0);
        fresh[phase].sum_low = fresh[phase].sum_high = 0;
      }
    }
    count += kept[phase].bins[index];
    if (index == 0) {
      for (int part = 0; part < 4; ++part)
        largest[part] = max(largest[part], uintBitsToFloat(kept[phase].largest[part]));
      sum += kept[phase].sum_high * 4294967296.0 + kept[phase].sum_low;
    }
  }
  counts[index] = count;
  memoryBarrierBuffer();
  barrier();
  if (index > 0) return;

  float pixels = float(frame.size.x) * frame.size.y;
  for (int part = 0; part < 3; ++part) {
    reach[part] = followed(reach[part], largest[part], kMakeRoomSeconds, kGiveBackSeconds);
  }
  // Any peak under the lowest ceiling gives the same curve, so there is no use in following it further down.
  log_peak = followed(log_peak, log2(max(largest.a, tonemap.full_frame)), kMakeRoomSeconds, kGiveBackSeconds);
  log_average =
      followed(log_average, log2(max(sum / kSumUnit / pixels, 0.005)), kAverageSeconds, kAverageSeconds);
  dimming = followed(dimming, needed_dimming(pixels), kDimSeconds, kRecoverSeconds);
  has_history = true;
  set_curve();
}
