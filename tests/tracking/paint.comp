#version 450
// A game's compute pass, which fills an image with one colour.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba16f) writeonly uniform image2D target;
layout(push_constant) uniform Paint {
  vec4 colour;
};

void main() {
  imageStore(target, ivec2(gl_GlobalInvocationID.xy), colour);
}
