#version 450
// Gathers the graded frame's peak, mean, histogram and reach outside the gamut.
#include "grade/grade.glsl"
#include "tonemap/tallies.glsl"

// A workgroup covers 8 * kRun by 8 * kPhases pixels. Long runs make the barriers and atomics cheap.
layout(local_size_x = 8, local_size_y = 8) in;
const int kRun = 32;

shared Tally group;

void measure_rows(uint phase) {
  uint index = gl_LocalInvocationIndex;
  if (index < kBins) group.bins[index] = 0;
  if (index < 4) group.largest[index] = 0;
  if (index == 0) group.sum_low = 0;
  barrier();

  ivec2 pixel =
      ivec2(gl_WorkGroupID.x * 8 * kRun + gl_LocalInvocationID.x, gl_GlobalInvocationID.y * kPhases + phase);
  int end = pixel.y < frame.size.y ? min(pixel.x + 8 * kRun, frame.size.x) : 0;
  float first_stop = log2(first_bin_level()), steps = bins_per_stop();
  vec4 largest = vec4(0);
  float sum = 0;
  for (; pixel.x < end; pixel.x += 8) {
    vec3 light = tonemap.to_light * gathered_source(pixel);
    light *= tonemap.measured_limit / max(max3(tonemap.to_bt2020 * light), tonemap.measured_limit);
    light = grade(pixel, light);
    float level = max3(light);
    largest = max(largest, vec4(kCompressGamut ? gamut_excess(light) : vec3(0), level));
    sum += clamp(dot(light, tonemap.gamut.luminance), 0, 256);
    if (level > first_bin_level()) {
      atomicAdd(group.bins[uint(clamp((log2(level) - first_stop) * steps, 0, kBins - 1))], 1);
    }
  }
  for (int part = 0; part < 4; ++part) atomicMax(group.largest[part], floatBitsToUint(abs(largest[part])));
  atomicAdd(group.sum_low, uint(sum * kSumUnit + 0.5));
  barrier();

  if (index < kBins && group.bins[index] > 0) atomicAdd(fresh[phase].bins[index], group.bins[index]);
  if (index < 4) atomicMax(fresh[phase].largest[index], group.largest[index]);
  if (index == 0 && atomicAdd(fresh[phase].sum_low, group.sum_low) > ~group.sum_low) {
    atomicAdd(fresh[phase].sum_high, 1);
  }
}

void main() {
  bool all_rows = reads_all_rows(has_history);
  uint first = all_rows ? 0 : frame.counter % kPhases;
  uint last = all_rows ? kPhases - 1 : first;
  for (uint phase = first; phase <= last; ++phase) measure_rows(phase);
}
