#version 450
// Lays the learned curve out, as shaders/scene/table.glsl describes. A workgroup takes one channel.
#include "scene/common.glsl"

const int kInvocations = 128, kColumns = 256;
layout(local_size_x = kInvocations) in;

layout(set = 1, binding = 0, rgba16f) uniform restrict writeonly image2D table_image;

const int kShape = 3;
const float kLargestHalf = 65504;

// The knots, which the searches would otherwise fetch from memory one after another.
shared vec2 signals[kKnots];
shared float shape_gains[kKnots];
shared float least_gains[kColumns];

// The first places, in knots, at which the shape reaches `goals.xy`, and the channel `goals.z`.
vec3 knots_of(vec3 goals) {
  ivec3 below = ivec3(0);
  [[unroll]] for (int bit = 6; bit >= 0; --bit) {
    ivec3 next = min(below + (1 << bit), kKnots - 2);
    below = mix(below, next, lessThan(vec3(signals[next.x].x, signals[next.y].x, signals[next.z].y), goals));
  }
  vec3 low = vec3(signals[below.x].x, signals[below.y].x, signals[below.z].y),
       high = vec3(signals[below.x + 1].x, signals[below.y + 1].x, signals[below.z + 1].y);
  return below + clamp((goals - low) / max(high - low, 1e-6), 0, 1);
}

float gain_at(float knot) {
  int below = min(int(knot), kKnots - 2);
  return mix(shape_gains[below], shape_gains[below + 1], knot - below);
}

// Where the curve is nearly flat, a small error in it would make a contour. So this rises by a few percent a
// code at most, and the rest is for the buffer to say.
float least_gain(int code) {
  float least = least_gains[code];
  [[unroll]] for (int bit = 1; bit <= 4; ++bit) {
    least = min(least, least_gains[max(code - (1 << bit), 0)] * exp2(0.07 * (1 << bit)));
  }
  return least;
}

// Past the last knot the line goes on, so that the brightest lights keep their colour.
vec4 along_curve(int channel, int column) {
  int knot = min(column, kKnots - 1);
  float gain = scene.gains[knot][channel];
  if (gain > 1) gain *= exp2((column - knot) / kKnotsPerStop);
  return vec4(scene.curve[knot][channel], clamp(gain - 1, 0, kLargestHalf), 0, 0);
}

void main() {
  int index = int(gl_LocalInvocationIndex), channel = int(gl_WorkGroupID.x);
  if (index < kKnots) {
    signals[index] = vec2(scene.curve[index][kShape], scene.curve[index][channel]);
    shape_gains[index] = scene.gains[index][kShape];
  }
  barrier();

  float top = max(signals[kKnots - 1].y, 0.01);
  vec3 knots[kColumns / kInvocations];
  [[unroll]] for (int each = 0; each < knots.length(); ++each) {
    int code = index + each * kInvocations;
    float signal = code / 255.0;
    // Half a code below its top, the curve no longer tells one light from another.
    vec2 ends = min((vec2(min(signal, top), signal) + vec2(-1, 1) * scene.noise) / top, 0.998);
    knots[each] = knots_of(vec3(ends, signal));
    least_gains[code] = gain_at(knots[each].x);
  }
  barrier();

  [[unroll]] for (int each = 0; each < knots.length(); ++each) {
    int code = index + each * kInvocations;
    vec2 gains = vec2(least_gain(min(code, int(255 * top + 0.5))), gain_at(knots[each].y));
    imageStore(table_image, ivec2(code, channel), along_curve(channel, code));
    imageStore(table_image, ivec2(code, 3 + channel),
               vec4(clamp(gains - 1, 0, kLargestHalf), 1 - smoothstep(0.97, 0.995, code / 255.0),
                    knots[each].z / kKnotsPerStop + kLowestStop));
  }
}
