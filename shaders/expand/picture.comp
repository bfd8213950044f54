#version 450
// Expands an SDR frame. core/color/expand.hpp is the reference for the two fixed curves.
#include "expand/adaptive.glsl"
#include "expand/adjust.glsl"
#include "grade/grade.glsl"
#include "output/output.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(constant_id = 4) const bool kContrast = false;
layout(constant_id = 5) const bool kSaturation = false;

layout(set = 1, binding = 2) uniform sampler2D smooth_colours;

// Moves a pixel toward the smooth gradient, by no more than the half code that rounding can have moved it. A
// pixel that is further from the gradient is detail, and black stays black.
vec3 debanded(vec2 in_cells, vec3 signal) {
  vec4 around = textureLod(smooth_colours, in_cells, 0);
  if (around.a == 0) return signal;
  vec3 offset = around.rgb / max(around.a, 1e-3) + 0.5 * expand.codes - signal * expand.codes;
  float weight = saturate(min(min(4 * around.a, 3 - 2 * max3(abs(offset))), expand.codes * max3(signal)));
  return clamp(signal + clamp(offset, -0.5, 0.5) * (weight / expand.codes), 0, 1);
}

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

// `in_cells` is the pixel's place in an image of cells.
void draw(ivec2 pixel, vec2 in_cells) {
  vec3 signal = sdr_signal(pixel);
  vec3 before = sdr_decode(kSdrTransfer, signal);
  if (kDeband) signal = debanded(in_cells, signal);
  vec3 light = sdr_decode(kSdrTransfer, signal);
  if (kContrast) light = with_contrast(light);
  float hud = 0, trust = 0;
  if (kMethod == kCurve) light = expand_curve(light);
  if (kMethod == kBt2446a)
    light = expand_bt2446a(kContrast ? sdr_encode(kSdrTransfer, light) : signal, light);
  if (kMethod == kAdaptive) light = expand_adaptive(pixel, in_cells, signal, light, hud, trust);
  if (kSaturation) light = with_saturation(light);
  vec3 buffer_light = kOrigin != kGuessed && kSceneView == kBufferView ? exposed_scene(pixel) : vec3(0);
  write_output(pixel, before, grade(pixel, light), Findings(hud, trust, buffer_light));
}

void main() {
  int end;
  ivec2 first = first_of_run(end);
  if (kOrigin != kGuessed && first.x < end) load_ink(first);
  vec2 in_cells = (first + 0.5) * expand.pixel_to_cells;
  for (ivec2 pixel = first; pixel.x < end; pixel.x += 8) {
    draw(pixel, in_cells);
    in_cells.x += 8 * expand.pixel_to_cells.x;
  }
  if (kOrigin != kGuessed && first.x < end) store_ink(first);
}
