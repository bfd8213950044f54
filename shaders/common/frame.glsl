// What every pass may read. Binding 2 of set 0 holds the blocks of the stage and of the grade.
#ifndef FRAME_GLSL
#define FRAME_GLSL

layout(set = 0, binding = 0, std140) uniform Frame {
  ivec2 size;
  // Since the frame before.
  float elapsed_seconds;
  // Goes up by one with each frame.
  uint counter;
  // What earlier frames left in the resources must not be used.
  bool no_history;
}
frame;

// The game's signal, never decoded by the sampler. Bilinear, and clamped to the edge.
layout(set = 0, binding = 3) uniform sampler2D source;
// Only a floating-point frame can hold NaN, infinity, or anything else outside 0 to 1.
layout(constant_id = 22) const bool kSourceIsFloat = true;

// For a pixel of an SDR frame.
vec3 sdr_signal(ivec2 pixel) {
  vec3 signal = texelFetch(source, pixel, 0).rgb;
  return kSourceIsFloat ? clamp(signal, 0, 1) : signal;
}

#endif
