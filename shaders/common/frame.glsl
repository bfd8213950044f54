// What every pass may read. Binding 2 of set 0 holds the blocks of the stage and of the grade.
#ifndef FRAME_GLSL
#define FRAME_GLSL

#include "shared.glsl"

layout(set = 0, binding = 0, std140) uniform Frame {
  ivec2 size;
  // Since the frame before.
  float elapsed_seconds;
  // Goes up by one with each frame.
  uint counter;
  // What earlier frames left in the resources must not be used.
  bool no_history;
  // This frame is metered, and what the last one that was reached, in nits.
  bool is_metered;
  float peak_nits;
  float mean_nits;
}
frame;

// The game's signal, never decoded by the sampler. Bilinear, and clamped to the edge.
layout(set = 0, binding = 3) uniform sampler2D source;
// Only a floating-point frame can hold NaN, infinity, or anything else outside 0 to 1.
layout(constant_id = 22) const bool kSourceIsFloat = true;
layout(constant_id = 29) const uint kAlpha = kAlphaOpaque;

float source_alpha(ivec2 pixel) {
  return kAlpha == kAlphaOpaque ? 1 : clamp(texelFetch(source, pixel, 0).a, 0, 1);
}

// The pixel's own colour, not multiplied by its alpha. With no alpha at all, it passes as it is.
vec3 source_signal(ivec2 pixel) {
  vec4 texel = texelFetch(source, pixel, 0);
  return kAlpha == kAlphaPremultiplied && texel.a > 0 ? texel.rgb / min(texel.a, 1) : texel.rgb;
}

// For a pixel of an SDR frame.
vec3 sdr_signal(ivec2 pixel) {
  vec3 signal = source_signal(pixel);
  return kSourceIsFloat || kAlpha == kAlphaPremultiplied ? clamp(signal, 0, 1) : signal;
}

// The share of the way to its goal that something with this time constant covers in this frame.
float share_of_way(float seconds) {
  return 1 - exp(-frame.elapsed_seconds / max(seconds, 1e-6));
}

#endif
