#version 450
// Sums up, for each cell, how the frame differs from what the scene buffer predicts.
#include "scene/cells.glsl"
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
// The rise of white, dark lines that the scene does not have, and by how much the cell is too bright, and too
// dark.
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D summary_image;

// Samples along each side of a cell, two steps apart. Those of the first row and column lie in the cells
// before, and only begin steps.
const int kSide = 5;
const float kSamples = (kSide - 1) * (kSide - 1);

struct Tally {
  vec3 signal;
  float light;
  vec4 bright_residual;
  vec3 residual;
  float white, unexplained_white, nearly_white;
  float blooming;
  float added, white_rise;
  // The most by which a sample is darker than predicted. Negative where all are brighter.
  float shortfall;
  // The largest step between neighbouring samples: in the frame, and in the prediction.
  vec2 steps;
  float all_steps;
  // The least and the most by which one channel's residual exceeds another's.
  vec2 tints;
  // Bright samples that are of one colour with their neighbours, where the scene has detail and is darker.
  float painted;
};

// `steps` lead to the sample, in the frame and in the prediction.
void add_sample(vec3 signal, Prediction expected, Spot spot, vec2 steps, inout Tally tally) {
  tally.signal += signal;
  tally.light += dot(signal, kBt709Luminance) * max3(signal);
  tally.residual += expected.residual;
  tally.shortfall = max(tally.shortfall, -dot(expected.residual, kBt709Luminance));
  tally.blooming += min(max3(expected.rise), 63) + ramp(0.87, 0.98, max3(signal - expected.residual));
  if (max3(signal) <= 0.42) return;

  float white = whiteness(signal, spot);
  // A clipped sample may be brighter than it shows, so it says nothing of the residual.
  tally.bright_residual += (1 - white) * ramp(0.42, 0.56, max3(signal)) * vec4(expected.residual, 1);
  if (max3(signal) <= kPivotSignal) return;

  tally.white += white;
  // Near white, bloom washes detail out too.
  tally.painted +=
      float(steps.x == 0 && steps.y > 0.012 && max3(expected.residual) > 0.05 && min3(signal) < 0.8);
  tally.unexplained_white += white * ramp(0.013, 0.037, max3(expected.residual) - scene.noise);
  // Nearly white, and brighter than predicted, is the skirt of a bloom: the surest sign of a light.
  tally.nearly_white +=
      (1 - white) * ramp(0.81, 0.89, min3(signal)) * (1 + 4 * ramp(0.027, 0.073, min3(expected.residual)));
  vec3 rise = rise_for(signal, spot, expected, usual_residual() + scene.noise);
  // The square of a signal is never less than its light.
  float added = dot(rise * signal * signal, kBt709Luminance);
  tally.added += added;
  tally.white_rise += white * added;
}

Tally scan_cell(ivec2 cell) {
  Tally tally = Tally(vec3(0), 0, vec4(0), vec3(0), 0, 0, 0, 0, 0, 0, -1, vec2(0), 0, vec2(2, 0), 0);
  // The levels of the last five samples, the oldest first: the one above, up to the one to the left. They
  // are pairs of half floats, to spare registers.
  uint above = 0, second = above, third = above, fourth = above, left = above;
  [[dont_unroll]] for (int index = 0; index < kSide * kSide; ++index) {
    ivec2 at = ivec2(index % kSide, index / kSide);
    ivec2 pixel = min(ivec2(max(8 * cell + 2 * at - 0.5, 0) * scene.sample_step), frame.size - 1);
    Spot spot = spot_at(place_of(pixel));
    vec3 signal = sdr_signal(pixel);
    Prediction expected = predict_from(leader_texel(spot.place, vec2(0)), signal, spot);
    uint levels =
        packHalf2x16(vec2(dot(signal, vec3(1.0 / 3)), dot(signal - expected.residual, vec3(1.0 / 3))));
    vec2 across = abs(unpackHalf2x16(levels) - unpackHalf2x16(at.x > 0 ? left : levels));
    vec2 down = abs(unpackHalf2x16(levels) - unpackHalf2x16(at.y > 0 ? above : levels));
    tally.steps = max(tally.steps, max(across, down));
    tally.all_steps += across.x + down.x;
    float lowest = min3(expected.residual);
    float tint = max3(expected.residual) - max(lowest, min(lowest + kept_colour(expected), 0));
    tally.tints = vec2(min(tally.tints.x, tint), max(tally.tints.y, tint));
    above = second, second = third, third = fourth, fourth = left, left = levels;
    if (at.x > 0 && at.y > 0) add_sample(signal, expected, spot, max(across, down), tally);
  }
  return tally;
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy), cells = imageSize(summary_image);
  if (any(greaterThanEqual(cell, cells))) return;
  Tally tally = scan_cell(cell);
  scene_cells[cell.y * cells.x + cell.x] =
      SceneCell(tally.signal / kSamples, tally.light / kSamples, tally.all_steps / (2 * kSide * (kSide - 1)),
                tally.steps.x, min(tally.added / kSamples, 1e3));

  // Bloom and vignettes add no edge. The HUD does. An upscaler makes the scene's own edges steeper, and a
  // glow has a slope of its own.
  float reach = scene.leader.reach.x / scene.leader.from_frame.x * frame.size.x / scene.sample_step;
  float softness = 1.5 * clamp(reach * reach, 1, 4);
  float explained = softness * tally.steps.y + 2 * scene.noise + 0.4 * max(-tally.shortfall, 0);
  float foreign = smoothstep(
      0.04, 0.1, max(tally.steps.x - explained, 0.6 * (tally.tints.y - tally.tints.x - explained)));
  foreign = max(foreign, ramp(1, 3, tally.painted));
  float white = tally.white / kSamples, level = dot(tally.signal, kBt709Luminance) / kSamples,
        residual = max3(abs(tally.residual)) / kSamples;
  // White has no detail to hide, and is judged by its rim.
  bool is_flat = tally.steps.x < 0.0007;
  bool is_white = white > 0.5;
  float panel = is_flat && !is_white ? smoothstep(0.02, 0.05, residual - usual_residual()) : 0;
  // Near white, bloom washes detail out too.
  float hidden = smoothstep(0.006, 0.016, tally.steps.y - 5 * tally.steps.x) * (1 - white) *
                 (is_flat ? 1 : 1 - smoothstep(0.85, 0.93, level));
  float rim = max(min(8 * white * (1 - white), 1), is_flat ? 0 : tally.nearly_white / kSamples);

  imageStore(residual_image, cell,
             tally.bright_residual * ((1 - foreign) * (1 - hidden) * (1 - panel) / kSamples));
  imageStore(
      evidence_image, cell,
      vec4(tally.unexplained_white / kSamples, rim * (1 - foreign), foreign, tally.blooming / kSamples));
  imageStore(panel_image, cell, vec4(panel, panel * level, is_flat && !is_white ? level : -1, hidden));
  imageStore(
      summary_image, cell,
      vec4(min(tally.white_rise / (tally.white + 0.01), 1e3), foreign * ramp(0.55, 0.7, tally.shortfall),
           vec2(max3(tally.residual), -min3(tally.residual)) * ((1 - foreign) * (1 - white) / kSamples)));
}
