// What the guess sees along a line of samples, and its vote on whether a cell's edges are the HUD's. The
// networks were fitted to these very sums, so a change here needs the same in lab/fit/cells.py, and a new
// fit.
#ifndef GUESS_CUES_GLSL
#define GUESS_CUES_GLSL

#include "expand/state.glsl"

// A channel above this is one of the top three 8-bit codes.
const float kClipped = 0.99;
// A little over white, so that white has a tint of 0 rather than 0 / 0.
const float kTintWhite = 1.02;
// Up to this much of each step counts as gentle: a slope is made of many such steps, and an edge of one.
const float kGentleStep = 0.03, kGentleScale = 8;
// Added to a cue before its logarithm is taken, and to a cue of the whole picture.
const float kCueFloor = 3e-4, kPictureCueFloor = 0.02;
// A vote counts fully from this mean of the lit steps. On a pale backdrop, edges are fainter.
const float kFullEdges = 1.0 / 60, kFullFaintEdges = 1.0 / 600;
// They are that faint where a cell's prominences lie within this range.
const vec2 kFaintRange = vec2(0.25, 0.15);
// A shape that stands out this little from an area beside it lies on a pale backdrop, or is that area's edge.
const vec2 kOnPale = vec2(0.25, 0.12), kOnPaint = vec2(0.04, 0.01);

// Made from the signal, and not from linear light.
struct Sample {
  // The highest and the lowest channel.
  float top;
  float low;
  float luma;
  // Halfway from luma to the highest channel, so that red on grey is a step too.
  float shade;
  // 0 up to the knee, and 1 at the highest code.
  float bright;
  // Colour as a part of the distance from white. Blending with white does not change it.
  float tint;
};

// Sums over the samples, and over the steps of shade that lead to them. A step is lit as far as its brighter
// end is bright, and dim for the rest.
struct Cues {
  // As in Brightness.
  vec4 brightness;
  float lit_steps;
  // Steps onto or off two bright samples of the same shade, and the same if they are white.
  float plateaus;
  float white_plateaus;
  float gentle_steps;
  // A light changes tint as its channels clip one by one. The HUD is blended over the finished picture.
  float retinting;
  float dim_steps;
  float colour;
  // The depth of samples that are darker than both neighbours, such as an outline's.
  float dips;
};

const Cues kNoCues = Cues(vec4(0), 0, 0, 0, 0, 0, 0, 0, 0);

Sample sample_of(vec3 signal) {
  float top = max3(signal), low = min3(signal), lifted = ramp(kKnee, 1, top);
  return Sample(top, low, luminance(signal), (luminance(signal) + top) / 2, lifted * lifted,
                (top - low) / (kTintWhite - low));
}

float fourth_power(float value) {
  return (value * value) * (value * value);
}

// `before` is the change of shade that led to `here`.
void add_cues(float before, Sample here, Sample next, inout Cues cues) {
  float after = next.shade - here.shade, size = abs(after), gentle = kGentleScale * min(size, kGentleStep);
  float lit = max(here.bright, next.bright);
  float plateau = min(abs(before), size) < kSameLuma ? here.bright * abs(before + after) : 0;
  cues.brightness += vec4(next.bright * next.luma, fourth_power(next.bright) * next.luma, next.top > kClipped,
                          next.low > kClipped);
  cues.lit_steps += lit * size;
  cues.plateaus += plateau;
  cues.white_plateaus += here.low > kClipped ? plateau : 0;
  cues.gentle_steps += lit * gentle;
  cues.retinting += lit * abs(next.tint - here.tint);
  cues.dim_steps += (1 - lit) * gentle;
  cues.colour += next.bright * (next.top - next.low);
  cues.dips += saturate(min(-before, after));
}

// The hidden units of the fitted networks.
vec4 squash(vec4 value) {
  return value * inversesqrt(1 + value * value);
}

float sigmoid(float value) {
  return 1 / (1 + exp(-value));
}

// The higher the power of a vote, the less is left of a doubtful one when cells are averaged.
Vote vote(Cues cues, float samples, vec2 ranges) {
  const int kGroups = kVoteInBias.length();
  vec4 inputs[] = {cues.brightness,
                   vec4(cues.lit_steps, cues.plateaus, cues.white_plateaus, cues.gentle_steps),
                   vec4(cues.retinting, cues.dim_steps, cues.colour, cues.dips)};
  float logit = kVoteOutBias[0];
  [[unroll]] for (int units = 0; units < kGroups; ++units) {
    vec4 hidden = kVoteInBias[units];
    [[unroll]] for (int group = 0; group < inputs.length(); ++group) hidden +=
        kVoteIn[kGroups * group + units] * log2(inputs[group] / samples + kCueFloor);
    logit += dot(kVoteOut[units], squash(hidden));
  }
  float chance = sigmoid(logit), weight = ramp(0, kFullEdges, cues.lit_steps / samples);
  float faint_weight =
      ramp(0, kFullFaintEdges, cues.lit_steps / samples) * ramp(kFaintRange, max(ranges.x, ranges.y));
  float sure = fourth_power(chance);
  return Vote(weight * sure, weight * (1 - chance) * (1 - chance), max(weight, faint_weight) * sure);
}

// What regions are judged by, beside Brightness. A HUD that the ink mask cannot hold has votes of its own, so
// that plain text need not dim what is around it. `area_nearby` has the highest prominences that fill a cell
// beside this one.
vec4 votes_for_regions(Scanned cell, vec2 area_nearby) {
  vec2 above_area = cell.most_prominences - area_nearby;
  float stands_out = max(above_area.x, above_area.y);
  return vec4(cell.vote.even_faintly * ramp(kOnPaint, stands_out), cell.vote.against_hud,
              cell.vote.even_faintly * ramp(kOnPale, stands_out), cell.colour);
}

vec4 edges_for_regions(Cues cues, float samples, Vote votes, float lowest_channel) {
  return vec4(votes.for_hud, vec2(cues.gentle_steps, cues.lit_steps) / samples,
              fourth_power(lowest_channel * lowest_channel));
}

// The part of kShoulder that suits a picture. A game that only clips has few pale pixels for its clipped
// ones.
float judge_shoulder(Brightness picture) {
  const float kLeastShoulder = 0.2, kFloor = 0.005;
  vec4 hidden = kPictureInBias[0] + kPictureIn[0] * log2(channels_of(picture) + kFloor);
  return mix(kLeastShoulder, 1, sigmoid(kPictureOutBias[0] + dot(kPictureOut[0], squash(hidden))));
}

// From 0, where the HUD that the mask cannot hold outweighs what else is bright, to 1. It is a rule and not a
// network, so that nothing but such a HUD can put a light out.
float unpainted(vec4 brightness, vec4 votes) {
  const vec2 kPaintShare = vec2(0.45, 0.08);
  const float kLeastDoubt = 1e-4;
  float on_paint = votes[0], against_hud = votes[1], on_pale = votes[2];
  float doubt = dot(kPaintDoubts, vec2(against_hud, brightness_of(brightness).pale)) + kLeastDoubt;
  return ramp(kPaintShare, (on_paint + on_pale) / (on_paint + on_pale + doubt));
}

// From 0 to 1: where between kCores the core of a region lies.
float judge_core(vec4 brightness, vec4 votes, vec4 edges) {
  const int kGroups = kRegionInBias.length();
  vec4 inputs[] = {log2(brightness + kCueFloor), log2(votes + kCueFloor), log2(edges + kCueFloor),
                   log2(channels_of(state.brightness) + kPictureCueFloor)};
  float logit = kRegionOutBias[0];
  [[unroll]] for (int units = 0; units < kGroups; ++units) {
    vec4 hidden = kRegionInBias[units];
    [[unroll]] for (int group = 0; group < inputs.length(); ++group) hidden +=
        kRegionIn[kGroups * group + units] * inputs[group];
    logit += dot(kRegionOut[units], squash(hidden));
  }
  return sigmoid(logit);
}

#endif
