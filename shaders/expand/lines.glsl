// The rows and columns along which a cell is sampled.
#ifndef EXPAND_LINES_GLSL
#define EXPAND_LINES_GLSL

#include "expand/common.glsl"

// On the grid of samples.
struct Line {
  ivec2 start;
  ivec2 along;
};

// The first `each_way` lines are rows, and as many more are columns.
Line line_of(ivec2 cell, int line, int each_way) {
  ivec2 along = line < each_way ? ivec2(1, 0) : ivec2(0, 1), across = along.yx;
  int pitch = kCell / each_way;
  return Line(cell * kCell + (pitch * (line % each_way) + pitch / 2) * across, along);
}

// Outside the picture, which lies `margin` within the frame, its border repeats.
ivec2 pixel_on(Line line, int index, ivec2 margin) {
  ivec2 pixel = ivec2((line.start + index * line.along + 0.5) * expand.sample_step);
  return clamp(pixel, margin, frame.size - 1 - margin);
}

#endif
