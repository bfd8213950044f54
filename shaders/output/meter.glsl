// Measures the peak and the mean of what is shown, in the few frames a second that ask for it.
#ifndef OUTPUT_METER_GLSL
#define OUTPUT_METER_GLSL

#include "common/frame.glsl"

// In whole nits. Workgroups take turns at the tallies, so that no sum overflows and few wait for one another.
layout(set = 0, binding = 10, std430) restrict buffer Meter {
  uint peaks[kMeterTallies];
  uint sums[kMeterTallies];
}
meter;

// Of this invocation's pixels.
float metered_peak = 0, metered_sum = 0;

void add_to_meter(float nits) {
  metered_peak = max(metered_peak, nits);
  metered_sum += nits;
}

void report_to_meter() {
  // Black adds nothing.
  if (metered_peak * float(frame.is_metered) <= 0) return;
  uint tally = (gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x) % kMeterTallies;
  atomicMax(meter.peaks[tally], uint(metered_peak + 0.5));
  atomicAdd(meter.sums[tally], uint(max(metered_sum, 0) + 0.5));
}

#endif
