// Turns a game's signal into light. core/render/source_light.hpp has the matrix that follows.
#ifndef TONEMAP_SOURCE_GLSL
#define TONEMAP_SOURCE_GLSL

#include "common/color.glsl"
#include "common/frame.glsl"

// Transfer.
const uint kFromSdr = 0, kFromExtendedSrgb = 1, kFromLinear = 2, kFromPq = 3, kFromHlg = 4;

layout(constant_id = 20) const uint kSourceTransfer = kFromSdr;
layout(constant_id = 21) const uint kSourceSdrTransfer = kGamma22;

// These look at the bits, since a compiler may assume that isnan() and isinf() are never true.
const uint kInfinityBits = 0x7F800000u;

bool is_finite(vec3 signal) {
  return !kSourceIsFloat || all(lessThan(floatBitsToUint(signal) & 0x7FFFFFFFu, uvec3(kInfinityBits)));
}

// Infinity becomes the largest half float. NaN and minus infinity become 0.
vec3 made_finite(vec3 signal) {
  uvec3 bits = floatBitsToUint(signal);
  uvec3 size = (bits & 0x7FFFFFFFu) + (bits >> 31);
  return clamp(mix(signal, vec3(0), greaterThan(size, uvec3(kInfinityBits))), -65504, 65504);
}

// The EOTF of BT.2100, in which 1 is the display's peak.
vec3 hlg_decode(vec3 signal) {
  vec3 upper = (exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  vec3 scene = mix(upper, signal * signal / 3, lessThanEqual(signal, vec3(0.5)));
  return scene * pow(max(dot(scene, kBt2020Luminance), 1e-20), 0.2);
}

// Linear, in the source's own primaries and unit.
vec3 decode_source(vec3 signal) {
  if (kSourceIsFloat) signal = made_finite(signal);
  if (kSourceTransfer == kFromLinear) return signal;
  if (kSourceTransfer == kFromExtendedSrgb) return sign(signal) * srgb_decode(abs(signal));
  if (kSourceIsFloat) signal = clamp(signal, 0, 1);
  if (kSourceTransfer == kFromPq) return pq_decode(signal);
  return kSourceTransfer == kFromHlg ? hlg_decode(signal) : sdr_decode(kSourceSdrTransfer, signal);
}

// For whatever gathers many pixels: one that is not finite counts as black, so that it cannot spread.
vec3 gathered_source(ivec2 pixel) {
  vec3 signal = texelFetch(source, pixel, 0).rgb;
  return decode_source(is_finite(signal) ? signal : vec3(0));
}

// The share of the way to its goal that something with this time constant covers in this frame.
float share_of_way(float seconds) {
  return 1 - exp(-frame.elapsed_seconds / max(seconds, 1e-6));
}

#endif
