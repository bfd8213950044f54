// Transfer functions. core/color/transfer.hpp is the reference for each.
#ifndef COLOR_GLSL
#define COLOR_GLSL

#include "shared.glsl"

const vec3 kBt709Luminance = vec3(0.2126390, 0.7151687, 0.0721923);
const vec3 kBt2020Luminance = vec3(0.2627002, 0.6779981, 0.0593017);

float max3(vec3 color) {
  return max(color.r, max(color.g, color.b));
}

float min3(vec3 color) {
  return min(color.r, min(color.g, color.b));
}

float saturate(float value) {
  return clamp(value, 0, 1);
}

// 0 at `from`, 1 at `to`, and straight between. It takes a third of the instructions of smoothstep().
float ramp(float from, float to, float value) {
  return saturate(value / (to - from) - from / (to - from));
}

// The same for two ends that have one name.
float ramp(vec2 ends, float value) {
  return ramp(ends.x, ends.y, value);
}

// These four take values from 0 up.
vec3 srgb_decode(vec3 signal) {
  return mix(pow((signal + 0.055) / 1.055, vec3(2.4)), signal / 12.92, lessThanEqual(signal, vec3(0.04045)));
}

vec3 srgb_encode(vec3 light) {
  return mix(1.055 * pow(light, vec3(1 / 2.4)) - 0.055, light * 12.92, lessThanEqual(light, vec3(0.0031308)));
}

vec3 sdr_decode(uint transfer, vec3 signal) {
  return transfer == kSdrTransferSrgb ? srgb_decode(signal)
                                      : pow(signal, vec3(transfer == kSdrTransferGamma22 ? 2.2 : 2.4));
}

vec3 sdr_encode(uint transfer, vec3 light) {
  return transfer == kSdrTransferSrgb ? srgb_encode(light)
                                      : pow(light, vec3(transfer == kSdrTransferGamma22 ? 1 / 2.2 : 1 / 2.4));
}

// SMPTE ST 2084, from a signal of 0 to 1. In the result, 1 is 10000 nits. It and its inverse are minimax
// rational functions, with half the standard's transcendental instructions, and keep 0 exact. This one is
// within 0.006 of a 10-bit code.
vec3 pq_decode(vec3 signal) {
  vec3 x = sqrt(signal);
  vec3 above = ((((x - 1.27877925) * x + 1.74652951) * x - 0.0512766171) * x + 1.07615304) * x + 0.119248574;
  vec3 below = ((26.6651737 * x - 68.5104228) * x + 43.3948832) * x + 1.06224287;
  vec3 root = signal * above / below;
  return root * root;
}

// For light up to 1, within 0.012 of a code.
vec3 pq_encode(vec3 light) {
  vec3 root = sqrt(clamp(light, 0, 1)), x = sqrt(root);
  vec3 above = (x + 1.14928927) * x + 0.00417755829;
  vec3 below = (((0.553009313 * x + 1.17014326) * x + 0.402347832) * x + 0.0273138533) * x + 0.000629301993;
  return root * above / below;
}

#endif
