#version 450
// Sums up, for each cell, how the frame differs from what the scene buffer predicts.
#include "scene/prediction.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// The mean residual of bright samples times its weight, and the weight. Only what may be smooth has any.
layout(set = 1, binding = 0, rgba16f) uniform restrict writeonly image2D residual_image;
// White that the scene does not explain, the rim of white that belongs to the scene, edges that are not in
// the scene, and the light that may bloom.
layout(set = 1, binding = 1, rgba16f) uniform restrict writeonly image2D evidence_image;
// A flat colour that the scene does not explain, the same times its level, the level of any flat cell or else
// -1, and whether the frame hides the scene's detail.
layout(set = 1, binding = 2, rgba16f) uniform restrict writeonly image2D panel_image;
// The most luminance that reading adds, the gain of white, and by how much the cell is too bright, and too
// dark.
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D summary_image;

// Samples along each side of a cell, two steps apart. Those of the first row and column lie in the cells
// before, and only begin steps.
const int kSide = 5;
const float kSamples = (kSide - 1) * (kSide - 1);

struct Tally {
  vec4 bright_residual;
  vec3 residual;
  float white, unexplained_white, nearly_white;
  float blooming;
  float added, white_gain, level;
  // The most by which a sample is darker than predicted. Negative where all are brighter.
  float shortfall;
  // The largest step between neighbouring samples: in the frame, and in the prediction.
  vec2 steps;
};

void add_sample(vec3 signal, Prediction expected, vec2 place, inout Tally tally) {
  vec3 residual = signal - expected.signal;
  float white = whiteness(signal, place);
  // A clipped sample may be brighter than it shows, so it says nothing of the residual.
  float weight = (1 - white) * smoothstep(0.4, kPivotSignal, max3(signal));
  tally.bright_residual += weight * vec4(residual, 1);
  tally.residual += residual;
  tally.level += dot(signal, kBt709Luminance);
  tally.shortfall = max(tally.shortfall, -dot(residual, kBt709Luminance));
  tally.white += white;
  tally.unexplained_white += white * smoothstep(0.01, 0.04, max3(residual) - scene.noise);
  // Nearly white, and brighter than predicted, is the skirt of a bloom: the surest sign of a light.
  tally.nearly_white +=
      (1 - white) * smoothstep(0.8, 0.9, min3(signal)) * (1 + 4 * smoothstep(0.02, 0.08, min3(residual)));
  tally.blooming += min(max3(expected.gain), 64) - 1 + smoothstep(0.85, 1, max3(expected.signal));
  if (max3(signal) <= kPivotSignal) return;
  vec3 gain = gain_for(signal, expected, vec3(-usual_residual()));
  // The square of a signal is never less than its light.
  tally.added += dot(added_by(gain, signal, signal * signal), kBt709Luminance);
  tally.white_gain += white * dot(gain, kBt709Luminance);
}

Tally scan_cell(ivec2 cell) {
  Tally tally = Tally(vec4(0), vec3(0), 0, 0, 0, 0, 0, 0, 0, -1, vec2(0));
  // The levels of the last five samples, the oldest first: the one above, up to the one to the left.
  vec2 above = vec2(0), second = above, third = above, fourth = above, left = above;
  [[dont_unroll]] for (int index = 0; index < kSide * kSide; ++index) {
    ivec2 at = ivec2(index % kSide, index / kSide);
    ivec2 pixel = min(ivec2(max(8 * cell + 2 * at - 0.5, 0) * scene.sample_step), frame.size - 1);
    vec2 place = place_of(pixel);
    vec3 signal = frame_signal(pixel);
    Prediction expected = predict_from(leader_light(place, vec2(0)), place);
    vec2 level =
        vec2(signal.r + signal.g + signal.b, expected.signal.r + expected.signal.g + expected.signal.b) / 3;
    if (at.x > 0) tally.steps = max(tally.steps, abs(level - left));
    if (at.y > 0) tally.steps = max(tally.steps, abs(level - above));
    above = second, second = third, third = fourth, fourth = left, left = level;
    if (at.x > 0 && at.y > 0) add_sample(signal, expected, place, tally);
  }
  return tally;
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, imageSize(summary_image)))) return;
  // Without the image, the last results stay, for the fade to guessing.
  if (!scene.present || scene_state.share == 0) return;
  Tally tally = scan_cell(cell);

  // Bloom and vignettes add no edge. The HUD does. An upscaler makes the scene's own edges steeper, and a
  // glow has a slope of its own.
  float reach = scene.leader.reach.x / scene.leader.from_frame.x * frame.size.x / scene.sample_step;
  float softness = 1.5 * clamp(reach * reach, 1, 4);
  float foreign = smoothstep(
      0.04, 0.1, tally.steps.x - softness * tally.steps.y - 2 * scene.noise - 0.4 * max(-tally.shortfall, 0));
  float white = tally.white / kSamples, level = tally.level / kSamples,
        residual = max3(abs(tally.residual)) / kSamples;
  // White has no detail to hide, and is judged by its rim.
  bool is_flat = tally.steps.x<0.001, is_white = white> 0.5;
  float panel = is_flat && !is_white ? smoothstep(0.02, 0.05, residual - usual_residual()) : 0;
  // Near white, bloom washes detail out too.
  float hidden = smoothstep(0.006, 0.016, tally.steps.y - 5 * tally.steps.x) * (1 - white) *
                 (is_flat ? 1 : 1 - smoothstep(0.85, 0.93, level));
  float rim = max(min(8 * white * (1 - white), 1), is_flat ? 0 : tally.nearly_white / kSamples);

  imageStore(residual_image, cell, tally.bright_residual * ((1 - foreign) * (1 - hidden) / kSamples));
  imageStore(
      evidence_image, cell,
      vec4(tally.unexplained_white / kSamples, rim * (1 - foreign), foreign, tally.blooming / kSamples));
  imageStore(panel_image, cell, vec4(panel, panel * level, is_flat && !is_white ? level : -1, hidden));
  imageStore(
      summary_image, cell,
      vec4(min(tally.added / kSamples, 1e3), min((tally.white_gain + 0.01) / (tally.white + 0.01), 1e3),
           vec2(max3(tally.residual), -min3(tally.residual)) * ((1 - foreign) * (1 - white) / kSamples)));
}
