// The first step of measure.comp: reads one sample of the frame, and says how bright and coloured it is.
#ifndef EXPAND_MEASURE_SAMPLE_GLSL
#define EXPAND_MEASURE_SAMPLE_GLSL

#include "expand/common.glsl"

// A little over white, so that white has a tint of 0 rather than 0 / 0.
const float kTintWhite = 1.02;

// Made from the signal, from 0 to 1, and not from linear light.
struct Sample {
  // The highest and the lowest channel.
  float top;
  float low;
  float luma;
  // 0 up to the knee, and 1 at the highest code.
  float bright;
  // Colour as a part of the distance from white. Blending with white does not change it.
  float tint;
};

// `place` is on the grid of samples. Outside the frame, its border repeats.
vec3 read_signal(ivec2 place) {
  ivec2 pixel = clamp(ivec2((place + 0.5) * expand.sample_step), ivec2(0), frame.size - 1);
  return sdr_signal(pixel);
}

Sample sample_of(vec3 signal) {
  Sample result;
  result.top = max3(signal);
  result.low = min3(signal);
  result.luma = dot(signal, kBt709Luminance);
  float above = above_knee(vec3(result.top)).x;
  result.bright = above * above;
  result.tint = (result.top - result.low) / (kTintWhite - result.low);
  return result;
}

float fourth_power(float value) {
  value *= value;
  return value * value;
}

float eighth_power(float value) {
  return fourth_power(value * value);
}

#endif
