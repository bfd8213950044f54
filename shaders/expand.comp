#version 450
// Expands an SDR frame. core/color/expand.hpp is the reference.
#include "grade.glsl"
#include "output.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// ExpandMethod.
const uint kNone = 0, kCurve = 1, kBt2446a = 2;
layout(constant_id = 0) const uint kMethod = kCurve;

layout(set = 0, binding = 2, std140) uniform Expand {
  float headroom;
}
expand;

vec3 expand_curve(vec3 light) {
  float along = clamp(2 * dot(light, kBt709Luminance) - 1, 0, 1);
  return light * (1 + (expand.headroom - 1) * along * along * along);
}

vec3 expand_bt2446a(vec3 signal, vec3 light) {
  const float kNominal = 1000.0 / 203;
  float luma = max(dot(signal, vec3(0.2627, 0.6780, 0.0593)), 1e-9);
  float y = 255 * luma;
  float exponent =
      y <= 70 ? (1.8712e-5 * y - 2.7334e-3) * y + 1.3141 : (2.8305e-6 * y - 7.4622e-4) * y + 1.2528;
  vec3 mapped = pow(y, exponent) / 1000 * (1 + (signal - luma) * (1.075 / luma));
  vec3 full = pow(clamp(mapped, 0, 1), vec3(2.4)) * max(expand.headroom, kNominal);
  return mix(light, full, min((expand.headroom - 1) / (kNominal - 1), 1));
}

void main() {
  ivec2 pixel = drawn_pixel();
  if (!is_drawn(pixel)) return;
  vec3 signal = clamp(texelFetch(source, pixel, 0).rgb, 0, 1);
  vec3 before = sdr_decode(kSdrTransfer, signal);
  vec3 light = before;
  if (kMethod == kCurve) light = expand_curve(before);
  if (kMethod == kBt2446a) light = expand_bt2446a(signal, before);
  write_output(pixel, before, grade(pixel, light), 0);
}
