#version 450
// Reads one texel of an image that the supply has opened.

layout(binding = 0) uniform sampler2D opened;
layout(binding = 1) buffer Result {
  vec4 texel;
};

void main() {
  texel = texelFetch(opened, ivec2(9, 9), 0);
}
