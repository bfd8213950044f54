// What measure.comp gathers, and what resolve.comp keeps of it from frame to frame.
#ifndef TONEMAP_TALLIES_GLSL
#define TONEMAP_TALLIES_GLSL

#include "tonemap/common.glsl"

layout(set = 1, binding = 0, std430) restrict buffer Tallies {
  bool has_history;
  Tally fresh[kPhases];
  Tally kept[kPhases];
  vec3 reach;
  float log_peak;
  float log_average;
  // From 0 for the display's peak to 1 for its full-frame limit, so that a change of display acts at once.
  float dimming;
};

#endif
