// What comparing a cell with the scene buffer says of the HUD.
#ifndef SCENE_EVIDENCE_GLSL
#define SCENE_EVIDENCE_GLSL

#include "expand/scene/compare.glsl"
#include "expand/state.glsl"

// Bloom and grading add no edge, and ink does. These are the steps of prominence at which one counts.
const vec2 kInkStep = vec2(0.25, 0.5);
// Jitter, upscaling and the error of the curve show at the scene's own edges. An edge is foreign where the
// scene steps by no more than this part of what the frame does.
const vec2 kSceneStep = vec2(0.5, 0.25);
// The steps of luma at which an edge counts. Less is dither or grain near the top of the curve, unless the
// edge leaves an even colour.
const vec2 kInkLumaStep = vec2(0.04, 0.08), kEvenInkLumaStep = vec2(0.008, 0.016);
// The edges in a cell at which it holds ink.
const vec2 kInkEdges = vec2(0.6, 1.8);
// The evidence against ink in any cell. It sets how far from its edges ink is held.
const float kAgainstInk = 0.02;
// A cell is filled with something that the scene does not have from this prominence on.
const vec2 kFilledProminence = vec2(0.3, 0.6);
// A step of luma below the first, half a code, is flat. One up to the second is the slope of a glow.
const float kFlatStep = 0.002, kGlowStep = 0.04;
// The white core of a bloom is flat and unexplained too. Its skirt counts this many times, to outweigh it.
const float kGlowWeight = 6;
// A cell that has this share of glow is no paint.
const float kGlowingCell = 0.1;

// Sums over a cell's samples, unless a name says otherwise.
struct Evidence {
  float foreign_edges;
  float lowest_prominence;
  // Bright samples that the scene does not explain, flat and sloping, and those that it does.
  float level_paint;
  float glow;
  float explained;
};

const Evidence kNoEvidence = Evidence(0, 1, 0, 0, 0);

// Means over an area, in the order of the channels of their images.
struct Verdict {
  float paint;
  float scenery;
  // As in Amounts.
  float scene_light;
  float core_shape;
};

// The sample before, and the change of luma that led to it.
struct Trail {
  float luma;
  float luma_step;
  float prominence;
  vec3 by_frame;
  vec3 visible_light;
};

const Trail kNoTrail = Trail(-1, 0, 0, vec3(0), vec3(0));

Trail trail_after(Trail trail, vec3 signal, Comparison compared) {
  return Trail(luminance(signal), luminance(signal) - trail.luma, compared.prominence, compared.by_frame,
               compared.visible_light);
}

void add_evidence(Trail trail, vec3 signal, Comparison next, inout Evidence evidence) {
  float luma_step = abs(luminance(signal) - trail.luma);
  float scene_step = max3(abs(next.visible_light - trail.visible_light)) /
                     (max3(abs(next.by_frame - trail.by_frame)) + kTiny);
  bool leaves_ink = abs(trail.luma_step) < kSameLuma && trail.prominence > next.prominence;
  float size = leaves_ink ? ramp(kEvenInkLumaStep, luma_step) : ramp(kInkLumaStep, luma_step);
  evidence.foreign_edges +=
      size * ramp(kInkStep, abs(next.prominence - trail.prominence)) * ramp(kSceneStep, scene_step);
  evidence.lowest_prominence = min(evidence.lowest_prominence, next.prominence);

  float lifted = ramp(kKnee, 1, max3(signal)), bright = lifted * lifted;
  float unexplained = ramp(kFilledProminence, next.prominence);
  evidence.level_paint += luma_step < kFlatStep ? lifted * unexplained : 0;
  evidence.glow += luma_step >= kFlatStep && luma_step < kGlowStep ? bright * unexplained : 0;
  evidence.explained += bright * (1 - unexplained) * (1 - hidden_in(next));
}

InkEvidence ink_evidence_of(Evidence evidence) {
  return InkEvidence(ramp(kInkEdges, evidence.foreign_edges), kAgainstInk, vec2(evidence.lowest_prominence));
}

// Thin shapes are left to the ink mask, so only a cell that is filled counts as paint.
Verdict verdict_of(Evidence evidence, Amounts amounts, float samples) {
  float filled =
      ramp(kFilledProminence, evidence.lowest_prominence) * ramp(kGlowingCell, 0, evidence.glow / samples);
  return Verdict(filled * evidence.level_paint / samples,
                 (evidence.explained + kGlowWeight * evidence.glow) / samples, amounts.scene_light,
                 amounts.core_shape);
}

Verdict verdict_in(vec4 channels) {
  return Verdict(channels[0], channels[1], channels[2], channels[3]);
}

float paint_share(Verdict verdict) {
  return verdict.paint / (verdict.paint + verdict.scenery + kTiny);
}

#endif
