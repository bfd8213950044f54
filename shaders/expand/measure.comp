#version 450
// The only analysis pass that reads the frame. Each invocation takes one cell through four steps, and stores
// what they find:
//   measure_sample.glsl  reads a sample
//   measure_scan.glsl    adds up the cell's samples, and the steps between them
//   measure_memory.glsl  compares the cell with earlier frames
//   measure_vote.glsl    votes on whether its edges are the HUD's
#include "expand/cell.glsl"
#include "expand/measure_memory.glsl"
#include "expand/measure_scan.glsl"
#include "expand/measure_vote.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// Shoulder, core, clipped and colour: how much of the cell is bright, and in what way.
layout(set = 1, binding = 2, rgba16f) uniform restrict writeonly image2D light_image;
// Sure votes for the HUD, votes for it, sure votes against it, and the light of the backdrop.
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D vote_image;
// Certain votes for the HUD, votes in glare, the HUD's level, and the backdrop's level to the power of 8.
layout(set = 1, binding = 4, rgba16f) uniform restrict writeonly image2D mark_image;

void store_light(ivec2 cell, Contents contents) {
  vec4 sums = vec4(contents.shoulder, contents.core, contents.nearly_clipped, contents.bright_colour);
  imageStore(light_image, cell, sums / kSamples);
}

// The higher the power of a vote, the less is left of a doubtful one when cells are averaged.
void store_votes(ivec2 cell, Scan scan, float vote) {
  float weight = edge_weight(scan.steps, kEdgeGain), sure = eighth_power(vote);
  float for_hud = weight * vote * vote;
  float surely_for = weight * sure;
  float certainly_for = weight * fourth_power(sure);
  float surely_against = weight * fourth_power(1 - vote);
  imageStore(vote_image, cell, vec4(surely_for, for_hud, surely_against, scan.steps.backdrop / kSamples));

  float hud_level = for_hud * scan.contents.highest_level;
  float backdrop_level = (1 - for_hud) * scan.contents.levels_to_the_eighth / kSamples;
  imageStore(mark_image, cell, vec4(certainly_for, glare(scan, sure), hud_level, backdrop_level));
}

void measure(ivec2 cell) {
  int index = cell.y * expand.cells.x + cell.x;
  Scan scan = scan_cell(cell, memories[index].shape_threshold);
  vec3 mean = scan.contents.signal / kSamples;
  if (kDeband) store_colour(cell, mean, (scan.steps.lit + scan.steps.dim) / kSamples, scan.steps.largest);
  if (kMethod != kAdaptive) return;

  Memory memory = memories[index];
  remember_shape(scan.contents, memory);
  remember_light(mean, scan.contents.light / kSamples, memory);
  memories[index] = memory;

  store_light(cell, scan.contents);
  store_votes(cell, scan, hud_vote(scan, memory.stillness));
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (kMethod == kAdaptive) begin_sums();
  if (all(lessThan(cell, expand.cells))) measure(cell);
  if (kMethod == kAdaptive) end_sums();
}
