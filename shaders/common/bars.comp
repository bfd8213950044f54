#version 450
// Finds black bars. They come in opposite pairs, and differ from a dark picture by ending in a straight edge.
#define BARS_ACCESS
#include "common/bars.glsl"
#include "common/color.glsl"

const int kSides = 4, kProbesASide = 32;
layout(local_size_x = kProbesASide, local_size_y = kSides) in;

const float kBlack = 1.5 / 255;
// A picture of 4:3 on a screen of 32:9 has bars of 31%.
const float kWidestBar = 0.33;
// An edge is straight when this many probes meet it at the same depth. A few may meet a subtitle before it.
const int kFewestOnEdge = 8, kMostBeforeEdge = 4;
// Enough for a bar of 4096 pixels.
const int kHalvings = 12;

shared int depths[kSides][kProbesASide];
shared int edges[kSides];

// A depth at which black ends on the way in from the border. It is never less than the bar's width.
int probe(int side, int index) {
  int axis = side / 2, deepest = int(kWidestBar * frame.size[axis]);
  // The middle half of the side, where a bar on the other axis is least likely to be.
  int along = int(frame.size[1 - axis] * (0.25 + 0.5 * (index + 0.5) / kProbesASide));
  int black = 0, lit = deepest + 1;
  for (int halving = 0; halving <= kHalvings && black < lit; ++halving) {
    int depth = halving == 0 ? 0 : (black + lit) / 2;
    int inward = side % 2 == 0 ? depth : frame.size[axis] - 1 - depth;
    ivec2 pixel = axis == 0 ? ivec2(inward, along) : ivec2(along, inward);
    if (max3(abs(texelFetch(source, pixel, 0).rgb)) < kBlack) {
      black = depth + 1;
    } else {
      lit = depth;
    }
  }
  return lit > deepest ? frame.size[axis] : lit;
}

void main() {
  int index = int(gl_LocalInvocationID.x), side = int(gl_LocalInvocationID.y), axis = side / 2;
  int depth = probe(side, index), before = bars[axis] * int(!frame.no_history);
  depths[side][index] = depth;
  barrier();

  int alike = 0, shallower = 0, within_old_bar = 0;
  for (int other = 0; other < kProbesASide; ++other) {
    alike += int(depths[side][other] == depth);
    shallower += int(depths[side][other] < depth);
    within_old_bar += int(depths[side][other] < before);
  }
  // A dark scene hides the edge, so a bar stays until something lights it.
  if (index == 0) edges[side] = within_old_bar > kMostBeforeEdge ? 0 : before;
  barrier();
  if (alike >= kFewestOnEdge && shallower <= kMostBeforeEdge && depth < frame.size[axis]) edges[side] = depth;
  memoryBarrierBuffer();
  barrier();
  if (index == 0 && side == 0) bars = ivec2(min(edges[0], edges[1]), min(edges[2], edges[3]));
}
