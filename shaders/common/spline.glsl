#ifndef SPLINE_GLSL
#define SPLINE_GLSL

// A level of a pyramid, at a place in its texels, through a quadratic spline: bilinear alone would show its
// grid.
vec4 spline(sampler2D image, vec2 place) {
  vec4 box = (place.xyxy + vec4(-0.5, -0.5, 0.5, 0.5)) / textureSize(image, 0).xyxy;
  return (textureLod(image, box.xy, 0) + textureLod(image, box.zy, 0) + textureLod(image, box.xw, 0) +
          textureLod(image, box.zw, 0)) /
         4;
}

#endif
