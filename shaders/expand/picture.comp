#version 450
// Expands an SDR frame. core/color/expand.hpp is the reference for the two fixed curves.
#include "expand/adaptive.glsl"
#include "expand/adjust.glsl"
#include "grade/grade.glsl"
#include "output/output.glsl"

layout(local_size_x = kColumnTile.x) in;

layout(constant_id = 4) const bool kContrast = false;
layout(constant_id = 5) const bool kSaturation = false;

layout(set = 1, binding = 2) uniform sampler2D smooth_colours;
layout(set = 1, binding = 3) uniform sampler2D cell_fields;
layout(set = 1, binding = 4) uniform sampler2D cell_backdrops;

// What the desktop shows through is no light, and blends with it as in SDR.
const vec2 kSolidAlpha = vec2(0.9, 1);

// Moves a pixel toward the smooth gradient, by no more than the half code that rounding can have moved it. A
// pixel that is further from the gradient is detail, and black stays black.
vec3 debanded(vec4 around, vec3 signal) {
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

// What changes slowly from pixel to pixel.
struct Surroundings {
  vec4 smooth_colour;
  vec3 field;
  vec2 backdrop;
  vec2 vignettes;
};

Surroundings between(Surroundings from, Surroundings to, float along) {
  return Surroundings(mix(from.smooth_colour, to.smooth_colour, along), mix(from.field, to.field, along),
                      mix(from.backdrop, to.backdrop, along), mix(from.vignettes, to.vignettes, along));
}

void draw(ivec2 pixel, Surroundings around, Held held) {
  vec3 signal = sdr_signal(pixel);
  vec3 before = sdr_decode(kSdrTransfer, signal);
  if (kDeband) signal = debanded(around.smooth_colour, signal);
  vec3 light = sdr_decode(kSdrTransfer, signal);
  if (kContrast) light = with_contrast(light);

  Lifted lifted = Lifted(light, 0, 0);
  if (kMethod == kExpandMethodCurve) lifted.light = expand_curve(light);
  if (kMethod == kExpandMethodBt2446a)
    lifted.light = expand_bt2446a(kContrast ? sdr_encode(kSdrTransfer, light) : signal, light);
  Field field = Field(around.field[0], around.field[1], around.field[2], around.backdrop);
  if (kLifts) lifted = lift(pixel, signal, light, field, around.vignettes, held);
  light = kAlpha == kAlphaOpaque ? lifted.light
                                 : mix(light, lifted.light, ramp(kSolidAlpha, source_alpha(pixel)));

  if (kSaturation) light = with_saturation(light);
  vec3 buffer_light = kReads && kView == kViewScene ? exposed_scene(pixel) : vec3(0);
  write_output(pixel, before, grade(pixel, light), Findings(lifted.hud, lifted.read, buffer_light));
}

Surroundings surroundings_at(vec2 point) {
  vec2 place = point * expand.pixel_to_cells;
  return Surroundings(kDeband ? textureLod(smooth_colours, place, 0) : vec4(0),
                      kLifts ? textureLod(cell_fields, place, 0).xyz : vec3(0),
                      kLifts ? textureLod(cell_backdrops, place, 0).xy : vec2(0),
                      kReads ? unvignetting(point * scene.pixel_to_frame) : vec2(0));
}

// The images of cells are straight between their texels, so they are looked up only at the ends of stretches
// of half a cell.
void main() {
  const int kStretch = kCell / 2;
  ivec2 pixel = drawing.origin + ivec2(gl_GlobalInvocationID.x, gl_WorkGroupID.y * kColumnTile.y),
        first = pixel;
  if (!is_drawn(pixel)) return;
  Held held = Held(state.recipe, state.room, state.hud_rise, load_reading());
  if (kReads) load_ink(first);
  int end = min(pixel.y + kColumnTile.y, drawing.end.y);
  Surroundings from = surroundings_at(pixel + vec2(0.5, 0));
  while (pixel.y < end) {
    Surroundings to = surroundings_at(pixel + vec2(0.5, kStretch));
    for (int top = pixel.y, bottom = min(top + kStretch, end); pixel.y < bottom; ++pixel.y)
      draw(pixel, between(from, to, (pixel.y - top + 0.5) / kStretch), held);
    from = to;
  }
  if (kReads) store_ink(first);
  report_to_meter();
}
