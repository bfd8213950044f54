// What the grade's passes share.
// Light is linear, in Picture::primaries, with white at 1.
#ifndef GRADE_COMMON_GLSL
#define GRADE_COMMON_GLSL

#include "common/source_light.glsl"

// It shares a binding with the stage's block, because lavapipe 22.3 corrupts its own memory when a branch
// depends on a fourth uniform buffer.
layout(set = 0, binding = 2, std140) uniform Grade {
  // From decode_source().
  layout(offset = 4096) mat3 to_light;
  mat3 to_bt709;
  mat3 from_bt709;
  vec3 luminance;
  float exposure;
  // The table's domain, as signal, and the brightest grey within it, as light.
  vec3 lut_low;
  float lut_strength;
  vec3 lut_high;
  float lut_white;
  float adaptation_target;
  float adaptation_limit_stops;
  float to_light_seconds;
  float to_dark_seconds;
  float bloom_strength;
  float bloom_threshold;
  // In texels of the bloom's images.
  float bloom_sigma;
  // For an SDR game: the brightest light that grade() is given, and the brightest that it may return.
  float max_light;
  float headroom;
}
grading;

struct Adaptation {
  float stops;
  float gain;
};

#endif
