#version 450
// Settles the Field of each cell, from the cells and the regions around it and from the frame before.
#include "expand/regions.glsl"
#include "expand/scene/evidence.glsl"
#include "expand/state.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// weigh.comp and regions.comp say what these hold.
layout(set = 1, binding = 2) uniform sampler2D cell_ink_evidence;
layout(set = 1, binding = 3) uniform sampler2D region_guesses;
layout(set = 1, binding = 4) uniform sampler2D region_readings;
layout(set = 1, binding = 7) uniform sampler2D nearby_verdicts;
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D field_image;
layout(set = 1, binding = 6, rgba16f) uniform restrict writeonly image2D backdrop_image;

// In cells. An area that fills a cell is safe from the mask this far around it, which covers its edges.
const int kInkReach = 2;
// In regions. Spread this far, no step in their answers is steep enough to be seen as a stain.
const int kSpreadReach = 3;
// With no evidence either way, thin shapes are lights.
const float kInkDoubt = 2e-4;
// The share of the evidence at which thin shapes become ink, and that at which they do so at once.
const vec2 kInkShare = vec2(0.15, 0.5), kSureInkShare = vec2(0.6, 0.8);
const float kInkSeconds = 0.25, kGuessSeconds = 0.4;
// An answer is forgotten by this power of the factor by which the region's say has changed.
const float kForgetting = 3;
// Scenery is stretched, so that paint is ruled out wholly though its regions are blurred.
const float kSceneryMargin = 0.1;
// The shares of paint in what is bright at which the mask holds it, and at which nothing is lifted.
const vec2 kMaskedPaintShare = vec2(0.25, 0.45), kPaintShare = vec2(0.85, 0.7);
// Beside a straight border of paint, at most two in five of the cells nearby are paint.
const vec2 kSurroundingShare = vec2(0.34, 0.48);
const float kFaintestPaint = 0.02;

struct Nearby {
  // Of the evidence, the share that is for ink.
  float ink_share;
  vec2 backdrop;
  // The share of the cells that are paint, when the light is read.
  float paint;
};

Nearby look_nearby(ivec2 cell) {
  vec2 evidence = vec2(0), backdrop = vec2(0);
  float weights = 0, paint = 0;
  [[dont_unroll]] for (int y = -kInkReach; y <= kInkReach; ++y) {
    [[unroll]] for (int x = -kInkReach; x <= kInkReach; ++x) {
      ivec2 at = clamp(cell + ivec2(x, y), ivec2(0), expand.cells - 1);
      vec4 texel = texelFetch(cell_ink_evidence, at, 0);
      if (kReads) paint += ramp(0, kFaintestPaint, verdict_in(texelFetch(nearby_verdicts, at, 0)).paint);
      float weight = bell(vec2(x, y), kInkReach + 0.5);
      InkEvidence other = InkEvidence(texel[0], texel[1], texel.zw);
      evidence += weight * vec2(other.for_ink, other.against_ink);
      backdrop = max(backdrop, other.least_prominences);
      weights += weight;
    }
  }
  return Nearby(evidence[0] / (evidence[0] + evidence[1] + kInkDoubt * weights), backdrop,
                paint / ((2 * kInkReach + 1) * (2 * kInkReach + 1)));
}

struct Around {
  float scenery;
  float core;
  float say;
  Verdict verdict;
};

Around look_around(ivec2 cell) {
  ivec2 regions = textureSize(region_guesses, 0);
  vec2 place = (cell + 0.5) / expand.cells * regions - 0.5;
  vec3 guesses = vec3(0);
  vec4 readings = vec4(0);
  [[dont_unroll]] for (int y = 1 - kSpreadReach; y <= kSpreadReach; ++y) {
    [[unroll]] for (int x = 1 - kSpreadReach; x <= kSpreadReach; ++x) {
      ivec2 region = ivec2(floor(place)) + ivec2(x, y), texel = clamp(region, ivec2(0), regions - 1);
      float weight = bell(region - place, kSpreadReach);
      guesses += weight * texelFetch(region_guesses, texel, 0).xyz;
      if (kReads) readings += weight * texelFetch(region_readings, texel, 0);
    }
  }
  float say = guesses[2];
  return Around(max((1 + kSceneryMargin) * guesses[0] / say - kSceneryMargin, 0),
                mix(kCores[0], kCores[1], guesses[1] / say), say, verdict_in(readings));
}

// What is surely the HUD is protected from its first frame. A doubtful answer has to last before it counts,
// so a light that passes through a cell does not flicker.
void settle_ink(Nearby nearby, inout Field field) {
  float rate = state.continues ? share_of_way(kInkSeconds) : 1;
  field.ink =
      mix(field.ink, ramp(kInkShare, nearby.ink_share), max(rate, ramp(kSureInkShare, nearby.ink_share)));
  field.backdrop = max(nearby.backdrop, mix(field.backdrop, nearby.backdrop, rate));
}

// The guess is slow while the surroundings stay alike, which hides shimmer, and quick as a light or a panel
// comes or goes, which leaves no trail.
void settle_guess(Around around, inout Settled settled) {
  float alike = min(around.say, settled.evidence) / max(around.say, settled.evidence);
  float kept = state.continues ? (1 - share_of_way(kGuessSeconds)) * pow(alike, kForgetting) : 0;
  settled.guessed_scenery = kProtectHud ? mix(around.scenery, settled.guessed_scenery, kept) : 1;
  settled.guessed_core = mix(around.core, settled.guessed_core, kept);
  settled.evidence = around.say;
}

// Paint that lies over a light cannot be told from it. So nothing is lifted where paint is nearly all that is
// bright, or in a cell that it surrounds. Elsewhere the ink mask holds it, as sharp as the pixels.
float hold_paint(Verdict verdict, Nearby nearby, inout Field field) {
  float painted = state.recipe.read_share * ramp(kMaskedPaintShare, paint_share(verdict));
  field.ink = max(field.ink, painted);
  field.backdrop *= 1 - painted;
  return min(ramp(kPaintShare, paint_share(verdict)), 1 - painted * ramp(kSurroundingShare, nearby.paint));
}

void mix_sources(Verdict verdict, Nearby nearby, inout Settled settled) {
  Recipe recipe = state.recipe;
  Field field = settled.field;
  float read_scenery = field.scenery;
  if (kReads && kProtectHud) read_scenery = hold_paint(verdict, nearby, field);
  field.scenery = kProtectHud ? mix(settled.guessed_scenery, read_scenery, recipe.read_share) : 1;
  field.core = mix(expand.core_strength, expand.strength, recipe.read_share) * state.core_kept *
               recipe.guess_weight * settled.guessed_core *
               mix(1, settled.guessed_scenery, recipe.read_share);
  // When the scene buffer goes, the core stands in for it while the light fades to guessing.
  if (kReads) settled.recalled_core = verdict.scene_light / (verdict.core_shape + kTiny);
  if (!kReads) field.core += expand.strength * recipe.read_share * settled.recalled_core;
  settled.field = field;
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, expand.cells))) return;
  Amounts amounts = cells[cell_index(cell)].amounts;
  Settled settled = cells[cell_index(cell)].settled;
  Around around = look_around(cell);
  Nearby nearby = look_nearby(cell);
  if (kProtectHud) settle_ink(nearby, settled.field);
  if (!kProtectHud) settled.field.ink = 0;
  settle_guess(around, settled);
  mix_sources(around.verdict, nearby, settled);

  Field field = settled.field;
  settled.added = field.scenery * (dot(amounts.terms, state.recipe.curve) + field.core * amounts.core_shape +
                                   expand.strength * state.recipe.read_share * amounts.scene_light);
  settled.hud_light = amounts.light * max(field.ink, paint_mask(field));
  cells[cell_index(cell)].settled = settled;
  imageStore(field_image, cell, vec4(field.ink, field.scenery, field.core, 0));
  imageStore(backdrop_image, cell, vec4(field.backdrop, 0, 0));
}
