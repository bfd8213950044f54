// For a pass of one workgroup, whose invocations share the frame's cells among them.
#ifndef EXPAND_GROUP_SUM_GLSL
#define EXPAND_GROUP_SUM_GLSL
#extension GL_EXT_control_flow_attributes : require

const int kInvocations = 128, kPartialSums = 8;
layout(local_size_x = kInvocations) in;

shared vec4 group_terms[kInvocations], partial_sums[kPartialSums];

// All invocations call it, and all get the sum.
vec4 group_sum(vec4 term) {
  uint index = gl_LocalInvocationIndex;
  group_terms[index] = term;
  barrier();
  if (index < kPartialSums) {
    [[unroll]] for (int other = kPartialSums; other < kInvocations; other += kPartialSums) term +=
        group_terms[index + other];
    partial_sums[index] = term;
  }
  barrier();
  vec4 sum = vec4(0);
  [[unroll]] for (int part = 0; part < kPartialSums; ++part) sum += partial_sums[part];
  return sum;
}

#endif
