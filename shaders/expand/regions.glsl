// The coarse grid on which the weights of the lift may change.
#ifndef EXPAND_REGIONS_GLSL
#define EXPAND_REGIONS_GLSL

// A weight that falls smoothly to nothing as `apart` nears `reach`.
float bell(vec2 apart, float reach) {
  vec2 left = max(1 - apart * apart / (reach * reach), 0);
  return (left.x * left.y) * (left.x * left.y);
}

#endif
