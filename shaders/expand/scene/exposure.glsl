// What expose.comp finds for the frame as a whole.
#ifndef SCENE_EXPOSURE_GLSL
#define SCENE_EXPOSURE_GLSL

#include "expand/scene/common.glsl"

#ifndef EXPOSURE_ACCESS
#define EXPOSURE_ACCESS readonly
#endif

layout(set = 1, binding = 12, std430) restrict EXPOSURE_ACCESS buffer Exposure {
  // The factor that takes each channel of the buffer to 1 at its pivot, and green's in stops.
  vec3 to_pivot;
  float stops;
  // The mean of the buffer, in stops.
  float buffer_stops;
  // The stops by which clipped light trails a change of exposure, and the same as a factor.
  float lag_stops;
  float lag;
  // 0 at once when next to nothing of this frame is the scene, as under a menu. Otherwise 1.
  float credence;
  // A slow clock: 1 in a frame in which it ticks, and how far it is toward the next tick.
  uint ticks;
  float toward_tick;
}
exposure;

float read_share() {
  return scene.share * exposure.credence;
}

// As in Recipe. A frame that has nothing to do with a scene has no numbers for them.
vec3 signal_to_level() {
  return mix(vec3(1), scene.model.signal_to_level, bvec3(scene.share > 0));
}

vec3 level_weights() {
  return kBt709Luminance * mix(vec3(1), scene.model.top_light, bvec3(scene.share > 0));
}

#endif
