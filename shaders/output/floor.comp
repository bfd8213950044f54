#version 450
// Reads each pixel and writes it, and nothing else: the least that any full-screen pass can cost.
#include "output/encode.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

void main() {
  int end;
  for (ivec2 pixel = first_of_run(end); pixel.x < end; pixel.x += 8)
    imageStore(target, ivec3(pixel - drawing.stored_origin, 0), texelFetch(source, pixel, 0));
}
