#version 450
// Eye adaptation: moves the gain toward the one that puts the scene's average on the target.
#include "grade/common.glsl"

layout(local_size_x = 16, local_size_y = 8) in;

layout(set = 1, binding = 20, std430) restrict buffer GradeAdaptation {
  Adaptation adaptation;
};

const ivec2 kSamples = ivec2(96, 64);
const uint kInvocations = gl_WorkGroupSize.x * gl_WorkGroupSize.y;

// Sums of weighted log2 luminance, and of the weights.
shared vec2 sums[kInvocations];

void main() {
  vec2 sum = vec2(0);
  for (uint y = gl_LocalInvocationID.y; y < kSamples.y; y += gl_WorkGroupSize.y) {
    for (uint x = gl_LocalInvocationID.x; x < kSamples.x; x += gl_WorkGroupSize.x) {
      ivec2 pixel = ivec2((vec2(x, y) + 0.5) / kSamples * frame.size);
      float luminance = dot(grading.to_light * gathered_source(pixel), grading.luminance);
      // The bars of a letterbox are no part of the scene.
      float weight = smoothstep(0, 1e-4, luminance);
      sum += vec2(log2(clamp(luminance, 1e-3, 64)), 1) * weight;
    }
  }
  sums[gl_LocalInvocationIndex] = sum;
  barrier();
  if (gl_LocalInvocationIndex > 0) return;

  for (uint index = 1; index < kInvocations; ++index) sum += sums[index];
  bool first = frame.no_history || adaptation.gain == 0;
  float stops = first ? 0 : adaptation.stops;
  // A black loading screen leaves the eye as it was.
  if (sum.y > 1) {
    float limit = grading.adaptation_limit_stops;
    float goal = clamp(log2(grading.adaptation_target) - sum.x / sum.y, -limit, limit);
    stops = mix(stops, goal,
                first ? 1 : share_of_way(goal < stops ? grading.to_light_seconds : grading.to_dark_seconds));
  }
  adaptation = Adaptation(stops, exp2(stops));
}
