// Optional changes to the look. Light is linear, in Picture::primaries, with white at 1.
#ifndef GRADE_GLSL
#define GRADE_GLSL

#include "common/bars.glsl"
#include "common/shoulder.glsl"
#include "grade/common.glsl"

layout(constant_id = 23) const bool kGradeExposure = false;
layout(constant_id = 24) const bool kGradeAdaptation = false;
layout(constant_id = 25) const bool kGradeBloom = false;
layout(constant_id = 26) const bool kGradeLut = false;
// An SDR game has no tone mapper after the grade to bring what it brightens back within the peak.
layout(constant_id = 27) const bool kGradeRollOff = false;
layout(constant_id = 28) const bool kGradeCurve = false;

layout(set = 1, binding = 20, std430) restrict readonly buffer GradeAdaptation {
  Adaptation adaptation;
};
layout(set = 1, binding = 21) uniform sampler2D grade_glow;
// What the table adds to the signal.
layout(set = 1, binding = 22) uniform sampler3D grade_lut;
// What a 1D table before it adds, as a share of the table's domain.
layout(set = 1, binding = 23) uniform sampler2D grade_curve;

float grade_gain() {
  return (kGradeExposure ? grading.exposure : 1) * (kGradeAdaptation ? adaptation.gain : 1);
}

// Each channel has its own place on the curve.
vec3 through_curve(vec3 share) {
  int last = textureSize(grade_curve, 0).x - 1;
  ivec3 cell = min(ivec3(share * last), last - 1);
  vec3 below, above;
  for (int channel = 0; channel < 3; ++channel) {
    below[channel] = texelFetch(grade_curve, ivec2(cell[channel], 0), 0)[channel];
    above[channel] = texelFetch(grade_curve, ivec2(cell[channel] + 1, 0), 0)[channel];
  }
  return clamp(share + mix(below, above, share * last - cell), 0, 1);
}

// BT.709 light from 0 to `lut_white`, through the table. Tetrahedral interpolation keeps greys grey.
vec3 looked_up(vec3 light) {
  vec3 signal = clamp(sdr_encode(kSourceSdrTransfer, light), grading.lut_low, grading.lut_high);
  int last = textureSize(grade_lut, 0).x - 1;
  vec3 share = (signal - grading.lut_low) / (grading.lut_high - grading.lut_low);
  if (kGradeCurve) {
    share = through_curve(share);
    signal = mix(grading.lut_low, grading.lut_high, share);
  }
  vec3 place = share * last;
  ivec3 cell = min(ivec3(place), last - 1);
  vec3 along = place - cell;
  ivec3 ahead = ivec3(along.r >= along.g, along.g >= along.b, along.b > along.r);
  ivec3 rank = ahead + 1 - ahead.brg;
  float most = max3(along), least = min3(along), middle = along.r + along.g + along.b - most - least;
  signal += (1 - most) * texelFetch(grade_lut, cell, 0).rgb +
            (most - middle) * texelFetch(grade_lut, cell + (rank >> 1), 0).rgb +
            (middle - least) * texelFetch(grade_lut, cell + min(rank, 1), 0).rgb +
            least * texelFetch(grade_lut, cell + 1, 0).rgb;
  return sdr_decode(kSourceSdrTransfer, max(signal, 0));
}

// The table covers SDR only. A highlight is dimmed into it and brightened again after. A colour outside
// BT.709 is drawn toward grey until it fits, and pushed out as far after. So a neutral table changes neither,
// and a table that takes out colour takes it out of both.
vec3 apply_lut(vec3 light) {
  vec3 color = grading.to_bt709 * light;
  float grey = max(dot(color, kBt709Luminance), max(0.05 * max3(abs(color)), 1e-20));
  float stretch = 1 - min(min3(color), 0) / grey;
  color = max(grey + (color - grey) / stretch, 0);
  float scale = max(max3(color) / grading.lut_white, 1);
  vec3 result = looked_up(color / scale);
  if (stretch > 1) result = mix(looked_up(vec3(grey / scale)), result, stretch);
  return mix(light, grading.from_bt709 * result * scale, grading.lut_strength);
}

vec3 grade(ivec2 pixel, vec3 light) {
  if (kGradeBloom && is_in_picture(pixel))
    light += grading.bloom_strength * textureLod(grade_glow, (pixel + 0.5) / frame.size, 0).rgb;
  light *= grade_gain();
  if (kGradeLut) light = apply_lut(light);
  if (kGradeRollOff) {
    float peak = grading.max_light * grade_gain();
    light *=
        roll_off_gain(max3(light), roll_off(hgig_knee(peak, grading.headroom, 1), peak, grading.headroom));
  }
  return light;
}

#endif
