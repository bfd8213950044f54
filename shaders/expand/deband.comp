#version 450
// Finds the gradient that 8-bit steps were rounded from, by smoothing the flat cells along one axis.
#include "expand/common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// The second pass goes down, and multiplies by flatness so that bilinear reads leave rough cells out.
layout(constant_id = 8) const bool kDebandsDown = false;

layout(set = 1, binding = 0) uniform sampler2D rough_colours;
layout(set = 1, binding = 1, rgba16f) uniform restrict writeonly image2D smooth_image;

const int kReach = 8;
const float kSteadying = 2;

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, expand.cells))) return;
  ivec2 along = kDebandsDown ? ivec2(0, 1) : ivec2(1, 0);
  ivec2 to_border = min(cell, expand.cells - 1 - cell);
  int reach = min(kDebandsDown ? to_border.y : to_border.x, kReach);

  // Taps come in opposite pairs, which leaves an even slope as it is. Each channel stops past its
  // neighbouring bands, so the blur is as wide as its steps and no wider. All stop at the first edge.
  vec4 centre = texelFetch(rough_colours, cell, 0);
  vec3 open = vec3(centre.a > 0), count = vec3(1), squares = vec3(0), fourths = vec3(kSteadying);
  vec3 sum = vec3(0), moment = vec3(0);
  for (int tap = 1; tap <= reach && max3(open) > 0; ++tap) {
    vec4 before = texelFetch(rough_colours, cell - tap * along, 0),
         after = texelFetch(rough_colours, cell + tap * along, 0);
    vec3 back = before.rgb - centre.rgb, ahead = after.rgb - centre.rgb;
    open = min(open, clamp(2 - max(abs(back), abs(ahead)), 0, min(before.a, after.a)));
    float square = tap * tap;
    count += open * 2;
    squares += open * (2 * square);
    fourths += open * (2 * square * square);
    sum += open * (back + ahead);
    moment += open * (back + ahead) * square;
  }
  // A plain mean would flatten a glow, so a parabola is fitted; `fourths` starts at kSteadying to steady
  // that. Where the taps never left the neighbouring bands, what looks like a curve is only their steps.
  vec3 curve = (1 - open) * (count * moment - squares * sum) / (count * fourths - squares * squares);
  vec3 colour = centre.rgb + (sum - curve * squares) / count;
  imageStore(smooth_image, cell, vec4(kDebandsDown ? colour * centre.a : colour, centre.a));
}
