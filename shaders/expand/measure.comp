#version 450
// Reads the frame once, along every other row and column of each cell. lab/fit/cells.py does the same.
#include "expand/analysis.glsl"
#include "expand/fitted.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// Shoulder, core, clipped and colour: how much of the cell is bright, and in what way.
layout(set = 1, binding = 2, rgba16f) uniform restrict writeonly image2D light_image;
// Sure votes for the HUD, votes for it, sure votes against it, and the light of the backdrop.
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D vote_image;
// Certain votes for the HUD, votes in glare, the HUD's level, and the backdrop's level to the power of 8.
layout(set = 1, binding = 4, rgba16f) uniform restrict writeonly image2D mark_image;
// The mean colour in codes from the middle one, which keeps most of a half float's precision, and flatness.
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D colour_image;

const float kSamples = kCell * kCell;
// Added to the logit of a vote. Stillness is a cue too, so the network can take that back for a glow.
const float kStillnessWeight = 2.5, kCrispnessWeight = 2.5;

struct Sample {
  float top;
  float low;
  float luma;
  // 0 up to the knee, and 1 at the highest code.
  float bright;
  // Colour as a part of the distance from white. Blending with white does not change it.
  float tint;
};

// Sums over a cell's samples, and the largest of some values. A step is lit if it is beside a bright sample.
struct Scan {
  // Lit steps, dim steps, the gentle ones of those, and steps beside a clipped sample.
  vec4 edges;
  // Of lit steps: the change of colour, its gentle part, and how far the top channel leads or lags the
  // lowest.
  vec4 fringes;
  // The change of tint in lit steps, the same far from white, all colour, and the largest bright tint.
  vec4 tints;
  // Steps from or to a bright plateau, those of any plateau, dips, and the shallow part of dips.
  vec4 profile;
  // The largest step, dip and brightness.
  vec3 peaks;
  vec4 light;
  vec3 signal;
  float backdrop;
  float energy;
  // The lowest level, the highest, and the sum of the levels to the power of 8.
  vec3 levels;
  uvec2 shape;
};

float fourth_power(float value) {
  value *= value;
  return value * value;
}

float eighth_power(float value) {
  return fourth_power(value * value);
}

vec3 read_signal(ivec2 place) {
  ivec2 pixel = clamp(ivec2((place + 0.5) * expand.sample_step), ivec2(0), frame.size - 1);
  return clamp(texelFetch(source, pixel, 0).rgb, 0, 1);
}

Sample sample_of(vec3 signal) {
  float top = max3(signal), low = min3(signal), above = above_knee(vec3(top)).x;
  return Sample(top, low, dot(signal, kBt709Luminance), above * above, (top - low) / (1.02 - low));
}

void add_sample(vec3 signal, Sample here, float shape_threshold, inout Scan scan) {
  float colour = here.top - here.low, clipped = float(here.top > 0.99);
  float brighter = here.bright * here.bright, level = level_of(here.top, here.luma);
  scan.tints.zw = vec2(scan.tints.z + colour, max(scan.tints.w, here.bright * here.tint));
  scan.peaks.z = max(scan.peaks.z, here.bright);
  scan.light += vec4(here.bright * here.luma, brighter * brighter * here.luma, clipped, here.bright * colour);
  scan.signal += signal;
  scan.energy += here.luma * here.top;
  scan.levels =
      vec3(min(scan.levels.x, level), max(scan.levels.y, level), scan.levels.z + eighth_power(level));
  scan.shape = scan.shape << 1 | uvec2(scan.shape.y >> 31, level > shape_threshold);
}

// A HUD is blended over the finished picture: its edge leaves an even colour, and moves all channels
// together. A light went through the tone curve: its edge slopes, and changes tint as its channels clip one
// by one. `before` is the step in luma that led to `here`.
void add_step(float before, Sample here, Sample next, inout Scan scan) {
  float change = next.luma - here.luma, size = abs(change);
  float lit = max(here.bright, next.bright), dim = 1 - lit;
  scan.edges +=
      vec4(lit * size, dim * size, dim * min(size, 0.03), max(here.top, next.top) > 0.999 ? size : 0);

  float top_change = next.top - here.top, low_change = next.low - here.low;
  float recolouring = abs(top_change - low_change), lead = abs(top_change) - abs(low_change);
  scan.fringes += lit * vec4(recolouring, min(recolouring, 0.02), max(lead, 0), max(-lead, 0));
  scan.tints.xy += lit * abs(next.tint - here.tint) * vec2(1, (1 - next.low) * (1 - here.low));

  float plateau = change * before == 0 ? abs(change + before) : 0, dip = saturate(min(-before, change));
  scan.profile += vec4(here.bright * plateau, plateau, dip, min(dip, 0.03));
  scan.peaks.xy = max(scan.peaks.xy, vec2(max(size, abs(top_change)), dip));
  scan.backdrop += dim * next.luma * next.luma;
}

// Four rows, then four columns. Unrolled, the loops would take too many registers.
Scan scan_cell(ivec2 cell, float shape_threshold) {
  const vec4 kZero = vec4(0);
  Scan scan = Scan(kZero, kZero, kZero, kZero, vec3(0), kZero, vec3(0), 0, 0, vec3(1, 0, 0), uvec2(0));
  [[dont_unroll]] for (int line = 0; line < kCell; ++line) {
    ivec2 along = line < kCell / 2 ? ivec2(1, 0) : ivec2(0, 1);
    ivec2 start = cell * kCell + (2 * (line & 3) + along.x) * along.yx;
    Sample here = sample_of(read_signal(start - along));
    float before = here.luma - sample_of(read_signal(start - 2 * along)).luma;
    [[dont_unroll]] for (int index = 0; index < kCell; ++index) {
      vec3 signal = read_signal(start + index * along);
      Sample next = sample_of(signal);
      add_sample(signal, next, shape_threshold, scan);
      add_step(before, here, next, scan);
      before = next.luma - here.luma;
      here = next;
    }
  }
  return scan;
}

// The logit that the cell's edges are the HUD's.
float vote_logit(Scan scan, float stillness) {
  const int kGroups = kVoteInBias.length();
  vec4 cues[5] = {scan.edges / kSamples, scan.fringes * vec4(1, 8, 8, 2) / kSamples,
                  scan.tints * vec4(1, 8, 1, kSamples) / kSamples, scan.profile * vec4(1, 1, 4, 8) / kSamples,
                  vec4(scan.peaks, 1 - 0.9 * stillness)};
  [[unroll]] for (int group = 0; group < 5; ++group) cues[group] = log2(cues[group] + 1e-3);
  float logit = kVoteOutBias[0];
  [[unroll]] for (int units = 0; units < kGroups; ++units) {
    vec4 hidden = kVoteInBias[units];
    [[unroll]] for (int group = 0; group < 5; ++group) hidden +=
        kVoteIn[kGroups * group + units] * cues[group];
    logit += dot(kVoteOut[units], squash(hidden));
  }
  return logit;
}

// From 0 to 1: an edge goes from a clipped plateau to an even backdrop in one step, all across the cell. The
// network is unsure of such an edge where it only grazes the cell.
float crispness(Scan scan) {
  float crisp = min(scan.profile.x, scan.edges.w), largest = scan.peaks.x;
  return smoothstep(0.82, 0.92, crisp / (scan.edges.x + scan.edges.y + 0.01)) *
         smoothstep(2.5, 3.5, crisp / (largest + 1e-3)) * smoothstep(0.04, 0.08, largest);
}

// A cell with no edge beside a bright sample has no vote.
void store_votes(ivec2 cell, Scan scan, float vote) {
  float edge = scan.edges.x / kSamples, weight = saturate(30 * edge), hud = weight * vote * vote;
  float sure = eighth_power(vote);
  imageStore(vote_image, cell,
             vec4(weight * sure, hud, weight * fourth_power(1 - vote), scan.backdrop / kSamples));
  // White text on a pale backdrop.
  float pale = saturate((scan.levels.x - 0.6 * scan.light.w / kSamples - 0.8) / 0.08);
  float glare = saturate(300 * edge) * sure * sure * eighth_power(scan.levels.y * scan.levels.y) * pale;
  imageStore(
      mark_image, cell,
      vec4(weight * fourth_power(sure), glare, hud * scan.levels.y, (1 - hud) * scan.levels.z / kSamples));
}

int count_bits(uvec2 bits) {
  return bitCount(bits.x) + bitCount(bits.y);
}

// The shape is compared with a snapshot, not with the last frame, so that slow movement shows at any frame
// rate. Stillness grows only while the scene moves, and is kept while it rests.
void remember(Scan scan, inout Memory memory) {
  int count = count_bits(scan.shape);
  float range = scan.levels.y - scan.levels.x;
  if (has_history() && range > 0.1 && count > 1 && count_bits(scan.shape ^ memory.shape) <= count / 8) {
    memory.stillness = mix(memory.stillness, 1, limits.motion * approach(0.4));
  } else {
    memory.stillness *= has_history() ? 1 - approach(0.15) : 0;
    memory.shape = scan.shape;
  }
  memory.shape_threshold = scan.levels.y - 0.3 * range;

  float luma = dot(scan.signal, kBt709Luminance) / kSamples;
  memory.settled_luma = has_history() ? mix(memory.settled_luma, luma, approach(0.25)) : luma;
  add_to_sum(kSumMoving, saturate(100 * abs(luma - memory.settled_luma) - 0.5));
  add_to_sum(kSumChange, abs(luma - memory.luma));
  add_to_sum(kSumLevel, max(luma, memory.luma));
  memory.luma = luma;
  // Luma times the top channel is never less than the luminance.
  memory.light = scan.energy / kSamples;
}

void measure(ivec2 cell) {
  int index = cell.y * expand.cells.x + cell.x;
  Scan scan = scan_cell(cell, memories[index].shape_threshold);

  if (kDeband) {
    // Noise and texture step at most samples; a band's border is one code high, and rare.
    float flatness = saturate(2.5 - 5 * (scan.edges.x + scan.edges.y) * expand.codes / kSamples);
    if (scan.peaks.x * expand.codes > 1.5) flatness = 0;
    // Rounded here because a store may truncate, which would shift a flat colour.
    vec3 mean = round(scan.signal * expand.codes) / kSamples;
    imageStore(colour_image, cell, vec4(mean - expand.codes / 2, flatness));
  }
  if (kMethod != kAdaptive) return;

  Memory memory = memories[index];
  remember(scan, memory);
  memories[index] = memory;
  imageStore(light_image, cell, scan.light / kSamples);
  float leaning = kStillnessWeight * memory.stillness + kCrispnessWeight * crispness(scan);
  store_votes(cell, scan, sigmoid(vote_logit(scan, memory.stillness) + leaning));
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (kMethod == kAdaptive) begin_sums();
  if (all(lessThan(cell, expand.cells))) measure(cell);
  if (kMethod == kAdaptive) end_sums();
}
