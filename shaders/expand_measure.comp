#version 450
// Reads the frame once, along every other row and column of each cell. scripts/fit/cells.py does the same.
#include "expand_analysis.glsl"
#include "expand_fitted.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// Shoulder, core, clipped and colour: how much of the cell is bright, and in what way.
layout(set = 1, binding = 2, rgba16f) uniform restrict writeonly image2D light_image;
// Sure votes for the HUD, votes for it, sure votes against it, and the light of the backdrop.
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D vote_image;
// Votes on ruled edges, votes in glare, the HUD's level, and the backdrop's level to the power of 8.
layout(set = 1, binding = 4, rgba16f) uniform restrict writeonly image2D mark_image;
// The mean colour in codes from the middle one, which keeps most of a half float's precision, and flatness.
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D colour_image;

const float kSamples = kCell * kCell;
// How much staying still adds to the logit of a vote: enough to settle a doubt, not to overrule a glow.
const float kStillnessWeight = 5;

struct Sample {
  float top;
  float luma;
  // 0 up to the knee, and 1 at the highest code.
  float bright;
};

// Sums over a cell's samples.
struct Scan {
  // Of steps beside a bright sample: their size, its square in the top channel, the change of colour, and the
  // square of the step in luma to the power of 8.
  vec4 edges;
  // Steps from pure white, steps from an even plateau, slopes that go on, and dips between bright samples.
  vec4 profile;
  // Steps among dim samples, the gentle ones of those, colour where it clips, and tints of bright samples.
  vec4 fringe;
  // Steps that the line before has too, steps that it lacks, and slopes that run against an edge.
  vec3 order;
  vec4 light;
  vec3 signal;
  float dim;
  float backdrop;
  float energy;
  float largest_step;
  float top;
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
  float top = max3(signal), above = above_knee(vec3(top)).x;
  return Sample(top, dot(signal, kBt709Luminance), above * above);
}

// The size of the smaller step where both go the same way, else 0.
float agreement(float first, float second) {
  return max(max(min(first, second), -max(first, second)), 0);
}

// What a scan knows as it stands on a sample. Each pair is for the two steps that led there.
struct Walk {
  Sample here;
  vec2 steps;
  vec2 lits;
};

void add_sample(vec3 signal, Sample here, float shape_threshold, inout Scan scan) {
  float colour = here.top - min3(signal), clipped = float(here.top > 0.99);
  float brighter = here.bright * here.bright, level = level_of(here.top, here.luma);
  scan.fringe.zw += vec2(clipped * min(colour, 0.15), brighter * min(colour, 0.08));
  scan.light += vec4(here.bright * here.luma, brighter * brighter * here.luma, clipped, here.bright * colour);
  scan.signal += signal;
  scan.energy += here.luma * here.top;
  scan.top = max(scan.top, here.top);
  scan.levels =
      vec3(min(scan.levels.x, level), max(scan.levels.y, level), scan.levels.z + eighth_power(level));
  scan.shape = scan.shape << 1 | uvec2(scan.shape.y >> 31, level > shape_threshold);
}

// A HUD's edge goes from an even colour to the backdrop within a pixel or two, and often runs along a row or
// a column. A light's edge slopes on into a glow, and changes colour as its channels clip one by one.
// `beside` is the same step on the line before, if `paired` is 1.
void add_step(Sample next, float beside, float paired, inout Walk walk, inout Scan scan) {
  Sample here = walk.here;
  float change = next.luma - here.luma, size = abs(change), top_size = abs(next.top - here.top);
  float lit = max(here.bright, next.bright), dim = 1 - lit;
  float whitening = eighth_power(next.luma) - eighth_power(here.luma);

  scan.edges += vec4(lit * vec3(size, top_size * top_size, abs(top_size - size)), whitening * whitening);
  scan.profile += vec4(max(here.luma, next.luma) > 0.999 ? size : 0,
                       change * walk.steps.y == 0 ? here.bright * abs(change + walk.steps.y) : 0,
                       agreement(change, walk.steps.x) * max(lit, walk.lits.x),
                       here.bright * saturate(min(-walk.steps.y, change)));
  scan.fringe.xy += dim * vec2(size, min(size, 0.03));
  scan.order += vec3(lit * paired * vec2(agreement(change, beside), abs(change - beside)),
                     agreement(change, -walk.steps.x) * abs(lit - walk.lits.x));
  scan.dim += dim;
  scan.backdrop += dim * next.luma * next.luma;
  scan.largest_step = max(scan.largest_step, max(size, top_size));
  walk = Walk(next, vec2(walk.steps.y, change), vec2(walk.lits.y, lit));
}

// Four rows, then four columns. Unrolled, the loops would take too many registers.
Scan scan_cell(ivec2 cell, float shape_threshold) {
  Scan scan =
      Scan(vec4(0), vec4(0), vec4(0), vec3(0), vec4(0), vec3(0), 0, 0, 0, 0, 0, vec3(1, 0, 0), uvec2(0));
  // A queue of the last eight steps, as half floats.
  uvec4 queue = uvec4(0);
  [[dont_unroll]] for (int line = 0; line < kCell; ++line) {
    ivec2 along = line < kCell / 2 ? ivec2(1, 0) : ivec2(0, 1);
    ivec2 start = cell * kCell + (2 * (line & 3) + along.x) * along.yx;
    Sample first = sample_of(read_signal(start - 3 * along)),
           second = sample_of(read_signal(start - 2 * along));
    Sample third = sample_of(read_signal(start - along));
    Walk walk = Walk(third, vec2(second.luma - first.luma, third.luma - second.luma),
                     max(vec2(first.bright, third.bright), second.bright));
    [[dont_unroll]] for (int index = 0; index < kCell; ++index) {
      vec3 signal = read_signal(start + index * along);
      Sample next = sample_of(signal);
      add_sample(signal, next, shape_threshold, scan);
      add_step(next, unpackHalf2x16(queue.x).x, min(line & 3, 1), walk, scan);
      queue = queue >> 16 | uvec4(queue.yzw, packHalf2x16(vec2(walk.steps.y, 0))) << 16;
    }
  }
  return scan;
}

// The logit that the cell's edges are the HUD's.
float vote_logit(Scan scan) {
  const int kGroups = kVoteInBias.length();
  float above = above_knee(vec3(scan.top)).x;
  vec4 cues[5] = {scan.edges / kSamples, scan.profile * vec4(1, 1, 4, 8) / kSamples,
                  scan.fringe * vec4(1, 1, 4, 8) / kSamples,
                  vec4(scan.dim / kSamples, scan.light.y / kSamples, 1 - scan.top, above * above),
                  vec4(scan.order * vec3(1, 1, 4) / kSamples, scan.largest_step)};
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

// A cell with no edge beside a bright sample has no vote.
void store_votes(ivec2 cell, Scan scan, float vote) {
  float edge = scan.edges.x / kSamples, weight = saturate(30 * edge), hud = weight * vote * vote;
  imageStore(
      vote_image, cell,
      vec4(weight * eighth_power(vote), hud, weight * fourth_power(1 - vote), scan.backdrop / kSamples));
  float ruled = fourth_power(scan.order.x / (scan.order.x + scan.order.y + 1e-4 * kSamples));
  // White text on a pale backdrop.
  float pale = saturate((scan.levels.x - 0.6 * scan.light.w / kSamples - 0.8) / 0.08);
  float glare = saturate(300 * edge) * eighth_power(vote * scan.levels.y * scan.levels.y) * pale;
  imageStore(mark_image, cell,
             vec4(weight * vote * ruled, glare, hud * scan.levels.y, (1 - hud) * scan.levels.z / kSamples));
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
    float flatness = saturate(2.5 - 5 * (scan.edges.x + scan.fringe.x) * expand.codes / kSamples);
    if (scan.largest_step * expand.codes > 1.5) flatness = 0;
    // Rounded here because a store may truncate, which would shift a flat colour.
    vec3 mean = round(scan.signal * expand.codes) / kSamples;
    imageStore(colour_image, cell, vec4(mean - expand.codes / 2, flatness));
  }
  if (kMethod != kAdaptive) return;

  Memory memory = memories[index];
  remember(scan, memory);
  memories[index] = memory;
  imageStore(light_image, cell, scan.light / kSamples);
  store_votes(cell, scan, sigmoid(vote_logit(scan) + kStillnessWeight * memory.stillness));
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (kMethod == kAdaptive) begin_sums();
  if (all(lessThan(cell, expand.cells))) measure(cell);
  if (kMethod == kAdaptive) end_sums();
}
