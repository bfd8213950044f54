#version 450
// For draws that are recorded, and never run.

layout(push_constant) uniform Object {
  vec4 position;
};

void main() {
  gl_Position = position;
}
