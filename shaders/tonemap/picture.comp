#version 450
// Fits an HDR frame to the display. Grading comes first, so that what it brightens is rolled off with the
// rest.
#include "grade/grade.glsl"
#include "output/output.glsl"
#include "tonemap/operators.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 1, binding = 1, std430) restrict readonly buffer CurrentCurve {
  Curve curve;
};

void main() {
  Curve held = curve;
  mat3 to_light = tonemap.to_light;
  int end;
  for (ivec2 pixel = first_of_run(end); pixel.x < end; pixel.x += 8) {
    vec3 before = to_light * decode_source(source_signal(pixel));
    vec3 light = grade(pixel, before);
    light = kCompressGamut ? compress_gamut(light, held.gamut_reach, tonemap.gamut) : max(light, 0);
    write_output(pixel, before, tone_map(light, held), Findings(0, 0, vec3(0)));
  }
  report_to_meter();
}
