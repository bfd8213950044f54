// Turns a game's signal into light. core/render/source_light.hpp has the matrix that follows.
#ifndef TONEMAP_SOURCE_GLSL
#define TONEMAP_SOURCE_GLSL

#include "common/color.glsl"
#include "common/frame.glsl"

layout(constant_id = 20) const uint kSourceTransfer = kTransferSdr;
layout(constant_id = 21) const uint kSourceSdrTransfer = kSdrTransferGamma22;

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
  if (kSourceTransfer == kTransferLinear) return signal;
  if (kSourceTransfer == kTransferExtendedSrgb) return sign(signal) * srgb_decode(abs(signal));
  if (kSourceIsFloat || kAlpha == kAlphaPremultiplied) signal = clamp(signal, 0, 1);
  if (kSourceTransfer == kTransferPq) return pq_decode(signal);
  return kSourceTransfer == kTransferHlg ? hlg_decode(signal) : sdr_decode(kSourceSdrTransfer, signal);
}

// For whatever gathers many pixels: one that is not finite counts as black, so that it cannot spread.
vec3 gathered_source(ivec2 pixel) {
  vec3 signal = source_signal(pixel);
  return decode_source(is_finite(signal) ? signal : vec3(0));
}

#endif
