// Transfer functions. core/color/transfer.hpp is the reference for each.
#ifndef COLOR_GLSL
#define COLOR_GLSL

const vec3 kBt709Luminance = vec3(0.2126390, 0.7151687, 0.0721923);
const vec3 kBt2020Luminance = vec3(0.2627002, 0.6779981, 0.0593017);

// SdrTransfer.
const uint kGamma22 = 0, kSrgb = 1, kBt1886 = 2;

float max3(vec3 color) {
  return max(color.r, max(color.g, color.b));
}

float min3(vec3 color) {
  return min(color.r, min(color.g, color.b));
}

// These four take values from 0 up.
vec3 srgb_decode(vec3 signal) {
  return mix(pow((signal + 0.055) / 1.055, vec3(2.4)), signal / 12.92, lessThanEqual(signal, vec3(0.04045)));
}

vec3 srgb_encode(vec3 light) {
  return mix(1.055 * pow(light, vec3(1 / 2.4)) - 0.055, light * 12.92, lessThanEqual(light, vec3(0.0031308)));
}

vec3 sdr_decode(uint transfer, vec3 signal) {
  return transfer == kSrgb ? srgb_decode(signal) : pow(signal, vec3(transfer == kGamma22 ? 2.2 : 2.4));
}

vec3 sdr_encode(uint transfer, vec3 light) {
  return transfer == kSrgb ? srgb_encode(light) : pow(light, vec3(transfer == kGamma22 ? 1 / 2.2 : 1 / 2.4));
}

// SMPTE ST 2084, from a signal of 0 to 1. In the result, 1 is 10000 nits.
vec3 pq_decode(vec3 signal) {
  vec3 power = pow(signal, vec3(32.0 / 2523));
  return pow(max(power - 107.0 / 128, 0) / (2413.0 / 128 - 2392.0 / 128 * power), vec3(8192.0 / 1305));
}

// The inverse, for light up to 1. It is the square of a minimax polynomial in log2 of the light: within 0.03
// of a 10-bit code, for one transcendental instruction in place of five.
vec3 pq_encode(vec3 light) {
  const float kDarkest = 1.0 / 4294967296.0;
  vec3 x = log2(light) / 16 + 1;
  vec3 root = -0.012174312 * x - 0.023508903;
  root = root * x + 0.087275026;
  root = root * x + 0.072819997;
  root = root * x - 0.231907507;
  root = root * x - 0.172638078;
  root = root * x + 0.391479001;
  root = root * x + 0.616061825;
  root = root * x + 0.272582093;
  return mix(vec3(0), root * root, greaterThan(light, vec3(kDarkest)));
}

#endif
