// Optional changes to the look. Light is linear, in Picture::primaries, with white at 1.
#ifndef GRADE_GLSL
#define GRADE_GLSL

vec3 grade(ivec2 pixel, vec3 light) {
  return light;
}

#endif
