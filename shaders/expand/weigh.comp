#version 450
// Adds up the light that each source would give a cell, and compares the cell with the scene buffer.
#include "common/bars.glsl"
#include "expand/guess/cues.glsl"
#include "expand/lines.glsl"
#include "expand/scene/evidence.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// These hold what votes_for_regions() gives, Verdict and InkEvidence.
layout(set = 1, binding = 4, rgba16f) uniform restrict writeonly image2D vote_image;
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D verdict_image;
layout(set = 1, binding = 6, rgba16f) uniform restrict writeonly image2D ink_evidence_image;

const int kLinesEachWay = 2;
const float kSamples = 2 * kLinesEachWay * kCell;

// Unfiltered, which is quicker, and keeps the buffer's edges as hard as the frame's.
Comparison compare_at(ivec2 pixel, Level level, vec2 vignettes, Reading reading) {
  ivec2 texel = ivec2(place_in(scene.leader, place_of(pixel)) * textureSize(leader_image, 0));
  return compare(level, texelFetch(leader_image, texel, 0).rgb, vignettes, reading);
}

void add_light(vec3 signal, vec4 terms, inout Amounts amounts) {
  float light = luminance(rough_light(signal));
  amounts.terms += terms / kSamples;
  amounts.core_shape += core_shape(terms) / kSamples;
  amounts.light += light / kSamples;
  amounts.lifted_light += terms[0] > 0 ? light / kSamples : 0;
}

// Of the cell and the eight around it.
struct Beside {
  // The highest prominences that fill one of them.
  vec2 area;
  float near_clipping;
};

Beside look_beside(ivec2 cell) {
  const int kCells = 9;
  Beside beside = Beside(vec2(0), 0);
  [[unroll]] for (int index = 0; index < kCells; ++index) {
    int other = cell_index(clamp(cell + ivec2(index % 3, index / 3) - 1, ivec2(0), expand.cells - 1));
    beside.area = max(beside.area, cells[other].scanned.least_prominences);
    beside.near_clipping += cells[other].scanned.brightness.near_clipping / kCells;
  }
  return beside;
}

InkEvidence guessed_ink(Scanned cell, Beside beside) {
  const vec2 kStill = vec2(0.4, 0.8);
  // Where this much is near clipping, it is no text, though it fills no cell: a ragged explosion, say.
  const vec2 kThinShare = vec2(0.5, 0.36);
  float still = ramp(kStill, cell.stillness.amount), thin = ramp(kThinShare, beside.near_clipping);
  return InkEvidence(thin * max(cell.vote.for_hud, still), cell.vote.against_hud * (1 - still) + 1 - thin,
                     cell.least_prominences);
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, expand.cells))) return;
  Amounts amounts = Amounts(vec4(0), 0, 0, 0, 0);
  Evidence evidence = kNoEvidence;
  Reading reading = load_reading();
  ivec2 margin = bars;
  vec2 vignettes = unvignetting(min((cell + 0.5) * kCell * expand.sample_step * scene.pixel_to_frame, 1));
  vec3 to_level = signal_to_level(), weights = level_weights();
  [[dont_unroll]] for (int number = 0; number < 2 * kLinesEachWay; ++number) {
    Line line = line_of(cell, number, kLinesEachWay);
    Trail trail = kNoTrail;
    // The samples before the cell only begin steps.
    [[dont_unroll]] for (int index = kReads ? -1 : 0; index < kCell; ++index) {
      ivec2 pixel = pixel_on(line, index, margin);
      vec3 signal = sdr_signal(pixel);
      Level level = kReads ? level_of(signal, vignettes, reading.model) : Level(signal * to_level, signal);
      Comparison compared = kReads ? compare_at(pixel, level, vignettes, reading) : kNotCompared;
      if (index >= 0) {
        add_light(signal, terms_of(level.curved, weights), amounts);
        amounts.scene_light += compared.clipped_away / kSamples;
        if (kReads) add_evidence(trail, signal, compared, evidence);
      }
      trail = trail_after(trail, signal, compared);
    }
  }

  int index = cell_index(cell);
  cells[index].amounts = amounts;
  Scanned scanned = cells[index].scanned;
  Beside beside = look_beside(cell);
  imageStore(vote_image, cell, votes_for_regions(scanned, beside.area));
  Verdict verdict = verdict_of(evidence, amounts, kSamples);
  imageStore(verdict_image, cell,
             vec4(verdict.paint, verdict.scenery, verdict.scene_light, verdict.core_shape));
  vec4 ink = mix(channels_of(guessed_ink(scanned, beside)), channels_of(ink_evidence_of(evidence)),
                 kReads ? read_share() : 0);
  imageStore(ink_evidence_image, cell, ink);
}
