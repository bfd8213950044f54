#version 450
// Draws the peak and the mean that were last metered. The overlay has the words, and beneath them the digits.
#include "output/encode.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 1, binding = 0) uniform sampler2D overlay;

// The digit of `number` in this column, if it ends before the column `end`. Otherwise -1.
int digit_of(float number, int end, int column) {
  int left = int(number + 0.5), place = end - 1 - column;
  if (place < 0 || place >= kReadoutDigits) return -1;
  for (int lower = 0; lower < kReadoutDigits; ++lower) left /= lower < place ? 10 : 1;
  return left == 0 && place > 0 ? -1 : left % 10;
}

void main() {
  ivec2 pixel = drawn_pixel(), texel = pixel - drawing.corner;
  if (!is_drawn(pixel)) return;
  ivec2 glyph = textureSize(overlay, 0) / ivec2(kReadoutColumns, 2);
  int column = texel.x / glyph.x;
  int digit = max(digit_of(frame.peak_nits, kReadoutPeakEnd, column),
                  digit_of(frame.mean_nits, kReadoutMeanEnd, column));
  if (digit >= 0) texel += ivec2(digit - column, 1) * glyph;
  store_light(pixel, overlay_light(texelFetch(overlay, texel, 0).rgb), 1);
}
