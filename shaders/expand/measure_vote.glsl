// The fourth step of measure.comp: votes on whether a cell's edges are the HUD's, and says how much that vote
// counts. lab/fit/model.py does the same, but for crispness.
#ifndef EXPAND_MEASURE_VOTE_GLSL
#define EXPAND_MEASURE_VOTE_GLSL

#include "expand/analysis.glsl"
#include "expand/fitted.glsl"
#include "expand/measure_scan.glsl"

const int kCueGroups = 5;
// Added to each cue before its logarithm.
const float kCueFloor = 1e-3;
// Added to the logit of a vote. Stillness is a cue too, so the network can take that back for a glow.
const float kStillnessWeight = 2.5, kCrispnessWeight = 2.5;

// Crispness rises between the two values of each pair. They are the part of all steps that is crisp, the
// length of the edge in lines that cross it, and the size of its step.
const vec2 kCrispPart = vec2(0.82, 0.92), kCrispLines = vec2(2.5, 3.5), kCrispStep = vec2(0.04, 0.08);

// A vote counts fully from a mean lit step of one over this. In glare, edges are fainter.
const float kEdgeGain = 30, kGlareEdgeGain = 300;
// A backdrop is pale from this level, and fully so a ramp higher. Its colour takes away from its level.
const float kPaleLevel = 0.8, kPaleRamp = 0.08, kPaleColourWeight = 0.6;

// The network's inputs. Their order and factors belong to the fit: see `measure` in lab/fit/cells.py.
vec4[kCueGroups] vote_cues(Contents contents, Steps steps, float stillness) {
  vec4 sizes = vec4(steps.lit, steps.dim, steps.dim_gentle, steps.beside_clipped);
  vec4 fringes =
      vec4(steps.recolouring, 8 * steps.gentle_recolouring, 8 * steps.top_leads, 2 * steps.top_lags);
  vec3 tints = vec3(steps.retinting, 8 * steps.deep_retinting, contents.colour);
  vec4 profile = vec4(steps.bright_plateau, steps.plateau, 4 * steps.dips, 8 * steps.shallow_dips);
  return vec4[](sizes / kSamples, fringes / kSamples, vec4(tints / kSamples, contents.most_bright_tint),
                profile / kSamples,
                vec4(steps.largest, steps.deepest_dip, contents.most_bright, 1 - 0.9 * stillness));
}

// One hidden layer, worked out four units at a time.
float network_logit(vec4 cues[kCueGroups]) {
  const int kUnitGroups = kVoteInBias.length();
  [[unroll]] for (int group = 0; group < kCueGroups; ++group) cues[group] = log2(cues[group] + kCueFloor);
  float logit = kVoteOutBias[0];
  [[unroll]] for (int units = 0; units < kUnitGroups; ++units) {
    vec4 hidden = kVoteInBias[units];
    [[unroll]] for (int group = 0; group < kCueGroups; ++group) {
      hidden += kVoteIn[kUnitGroups * group + units] * cues[group];
    }
    logit += dot(kVoteOut[units], squash(hidden));
  }
  return logit;
}

float rise(vec2 ends, float value) {
  return smoothstep(ends.x, ends.y, value);
}

// From 0 to 1: an edge goes from a clipped plateau to an even backdrop in one step, all across the cell. The
// network is unsure of such an edge where it only grazes the cell.
float crispness(Steps steps) {
  float crisp = min(steps.bright_plateau, steps.beside_clipped);
  // The small terms keep a flat cell from dividing by zero.
  float part = crisp / (steps.lit + steps.dim + 0.01), lines = crisp / (steps.largest + 1e-3);
  return rise(kCrispPart, part) * rise(kCrispLines, lines) * rise(kCrispStep, steps.largest);
}

// From 0, for the edges of a light, to 1, for those of the HUD.
float hud_vote(Scan scan, float stillness) {
  float leaning = kStillnessWeight * stillness + kCrispnessWeight * crispness(scan.steps);
  return sigmoid(network_logit(vote_cues(scan.contents, scan.steps, stillness)) + leaning);
}

// How much a vote counts. A cell with no edge beside a bright sample has none.
float edge_weight(Steps steps, float gain) {
  return saturate(gain * (steps.lit / kSamples));
}

// From 0 to 1: the cell holds white text on a pale backdrop. `sure` is how sure the vote is of a HUD.
float glare(Scan scan, float sure) {
  float backdrop = scan.contents.lowest_level - kPaleColourWeight * scan.contents.bright_colour / kSamples;
  float pale = saturate((backdrop - kPaleLevel) / kPaleRamp);
  float white = eighth_power(scan.contents.highest_level * scan.contents.highest_level);
  return edge_weight(scan.steps, kGlareEdgeGain) * sure * sure * white * pale;
}

#endif
