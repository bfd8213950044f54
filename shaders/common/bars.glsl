// The black bars around the picture, as bars.comp finds them.
#ifndef BARS_GLSL
#define BARS_GLSL

#include "common/frame.glsl"

#ifndef BARS_ACCESS
#define BARS_ACCESS readonly
#endif

layout(set = 1, binding = 41, std430) restrict BARS_ACCESS buffer Bars {
  // In pixels: the width of the bars to the left and right, and the height of those above and below.
  ivec2 bars;
};

bool is_in_picture(ivec2 pixel) {
  return clamp(pixel, bars, frame.size - 1 - bars) == pixel;
}

#endif
