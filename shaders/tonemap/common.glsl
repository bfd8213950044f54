// What the tone mapper's three passes share.
// Light is linear, in the panel's primaries, with white at 1.
#ifndef TONEMAP_COMMON_GLSL
#define TONEMAP_COMMON_GLSL

#include "common/source_light.glsl"
#include "tonemap/gamut.glsl"

layout(constant_id = 0) const uint kOperator = kToneOperatorHgig;
// Whether the source can hold colours that the panel cannot show.
layout(constant_id = 1) const bool kCompressGamut = false;
layout(constant_id = 2) const bool kPaleHighlights = false;

layout(set = 0, binding = 2, std140) uniform Tonemap {
  // From decode_source().
  mat3 to_light;
  mat3 to_bt2020;
  mat3 into_curve_space;
  mat3 from_curve_space;
  Gamut gamut;
  // 0 when neither the user nor the game has stated one.
  float stated_peak;
  // Light above this, in BT.2020, does not count toward the measured peak.
  float measured_limit;
  // 0 for an operator that works from the source's peak.
  float white_point;
  float peak;
  float full_frame;
  float black;
  float game_white;
  // White, where 1 is the top of PQ.
  float pq_white;
}
tonemap;

// What resolve.comp makes of the measurements, for the pass that writes the picture.
struct Curve {
  vec3 gamut_reach;
  float source_peak;
  float ceiling;
  float average;
  // For hgig. Shadows are raised by `lift`, which is gone where the level times `lift_fade` is 1.
  RollOff roll;
  float lift;
  float lift_fade;
  // For bt2390. The first three are shares of `pq_top`.
  float knee;
  float min_lum;
  float max_lum;
  float pq_top;
};

// One frame reads one row in kPhases, and the rest come from the frames before it. A still picture is thus
// measured exactly, at a fraction of the cost, and anything kPhases pixels tall is seen at once.
const uint kPhases = 4;
const uint kBins = 32;
const float kSumUnit = 4096;

struct Tally {
  // The bits of floats from 0 up, which are in the order of their values: gamut_excess(), then the peak.
  uint largest[4];
  // 64 bits of luminance, in 1 / kSumUnit.
  uint sum_low;
  uint sum_high;
  // Pixels by their largest channel.
  uint bins[kBins];
};

// The histogram has equal steps of log2, from a little under the full-frame limit to the peak.
const float kNearLimit = 0.8;

float first_bin_level() {
  return kNearLimit * tonemap.full_frame;
}

float bins_per_stop() {
  return kBins / log2(tonemap.peak / first_bin_level());
}

// After a pause, the rows kept from earlier frames may show another scene. A slow frame is not a pause: more
// work would only make the next one slower.
bool reads_all_rows(bool has_history) {
  return !has_history || frame.no_history || frame.elapsed_seconds > 1;
}

#endif
