#version 450
// Reads the frame once, along every other row and column of each cell. scripts/fit/cells.py does the same.
#extension GL_EXT_control_flow_attributes : require
#include "expand_analysis.glsl"
#include "expand_fitted.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// Shoulder, core, clipped and colour: how much of the cell is bright, and in what way.
layout(set = 1, binding = 2, rgba16f) uniform restrict writeonly image2D light_image;
// Sure votes for the HUD, votes for it, votes against it, and the light of the backdrop.
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D vote_image;
// The mean colour in codes from the middle one, which keeps most of a half float's precision, and flatness.
layout(set = 1, binding = 4, rgba16f) uniform restrict writeonly image2D colour_image;

const float kSamples = kCell * kCell;
// How much staying still adds to the logit of a vote: enough to settle a doubt, not to overrule a glow.
const float kStillnessWeight = 3;

struct Sample {
  vec3 signal;
  float top;
  float luma;
  // 0 up to the knee, and 1 at the highest code. `white` rises likewise, but only for light colours.
  float bright;
  float white;
};

// Sums over a cell's samples.
struct Scan {
  // Of steps beside a bright sample: their size, its square in the top channel, the change of colour, and the
  // square of the step in `white`.
  vec4 edges;
  // Steps from pure white, steps from an even plateau, slopes that go on, and dips between bright samples.
  vec4 profile;
  // Steps among dim samples, the gentle ones of those, colour where it clips, and tints of bright samples.
  vec4 fringe;
  vec4 light;
  vec3 signal;
  float dim;
  float backdrop;
  float energy;
  float roughness;
  float largest_step;
  float top;
  vec2 luma_range;
  uvec2 shape;
};

Sample read_sample(ivec2 place) {
  ivec2 pixel = clamp(ivec2((place + 0.5) * expand.sample_step), ivec2(0), frame.size - 1);
  vec3 signal = clamp(texelFetch(source, pixel, 0).rgb, 0, 1);
  float top = max3(signal), luma = dot(signal, kBt709Luminance), above = above_knee(vec3(top)).x;
  float white = luma * luma;
  white *= white;
  return Sample(signal, top, luma, above * above, white * white);
}

// A HUD's edge goes from an even colour to the backdrop within a pixel or two. A light's edge slopes on into
// a glow, and changes colour as its channels clip one by one.
void scan_line(ivec2 start, ivec2 along, float shape_threshold, inout Scan scan) {
  Sample first = read_sample(start - 2 * along), second = read_sample(start - along);
  Sample here = read_sample(start);
  vec2 steps = vec2(second.luma - first.luma, here.luma - second.luma);
  vec2 lits = max(vec2(first.bright, here.bright), second.bright);
  uint shape = 0;
  [[unroll]] for (int index = 1; index <= kCell; ++index) {
    Sample next = read_sample(start + index * along);
    float change = next.luma - here.luma, size = abs(change), top_size = abs(next.top - here.top);
    float lit = max(here.bright, next.bright), dim = 1 - lit, whitening = next.white - here.white;
    float colour = here.top - min3(here.signal), clipped = float(here.top > 0.99);
    float brighter = here.bright * here.bright;
    float slope = max(max(min(change, steps.x), -max(change, steps.x)), 0);

    scan.edges += vec4(lit * vec3(size, top_size * top_size, abs(top_size - size)), whitening * whitening);
    scan.profile += vec4(max(here.luma, next.luma) > 0.999 ? size : 0,
                         change * steps.y == 0 ? here.bright * abs(change + steps.y) : 0,
                         slope * max(lit, lits.x), here.bright * saturate(min(-steps.y, change)));
    scan.fringe +=
        vec4(dim * size, dim * min(size, 0.03), clipped * min(colour, 0.15), brighter * min(colour, 0.08));
    scan.light +=
        vec4(here.bright * here.luma, brighter * brighter * here.luma, clipped, here.bright * colour);
    scan.signal += here.signal;
    scan.dim += dim;
    scan.backdrop += dim * here.luma * here.luma;
    scan.energy += here.luma * here.top;
    scan.roughness += size + top_size;
    scan.largest_step = max(scan.largest_step, max(size, top_size));
    scan.top = max(scan.top, here.top);
    scan.luma_range = vec2(min(scan.luma_range.x, here.luma), max(scan.luma_range.y, here.luma));
    shape = shape << 1 | uint(here.luma > shape_threshold);

    steps = vec2(steps.y, change);
    lits = vec2(lits.y, lit);
    here = next;
  }
  scan.shape = uvec2(scan.shape.x << kCell | scan.shape.y >> (32 - kCell), scan.shape.y << kCell | shape);
}

// The logit that the cell's edges are the HUD's.
float vote_logit(Scan scan) {
  float above = above_knee(vec3(scan.top)).x;
  vec4 cues[4] = {scan.edges / kSamples, scan.profile * vec4(1, 1, 4, 8) / kSamples,
                  scan.fringe * vec4(1, 1, 4, 8) / kSamples,
                  vec4(scan.dim / kSamples, scan.light.y / kSamples, 1 - scan.top, above * above)};
  vec4 hidden[2] = kVoteInBias;
  [[unroll]] for (int group = 0; group < 4; ++group) {
    vec4 cue = log2(cues[group] + 1e-3);
    hidden[0] += kVoteIn[2 * group] * cue;
    hidden[1] += kVoteIn[2 * group + 1] * cue;
  }
  return kVoteOutBias[0] + dot(kVoteOut[0], squash(hidden[0])) + dot(kVoteOut[1], squash(hidden[1]));
}

int count_bits(uvec2 bits) {
  return bitCount(bits.x) + bitCount(bits.y);
}

// The shape is compared with a snapshot, not with the last frame, so that slow movement shows at any frame
// rate. Stillness grows only while the scene moves, and is kept while it rests.
void remember(Scan scan, inout Memory memory) {
  int count = count_bits(scan.shape);
  float range = scan.luma_range.y - scan.luma_range.x;
  if (has_history() && range > 0.1 && count > 1 && count_bits(scan.shape ^ memory.shape) <= count / 8) {
    memory.stillness = mix(memory.stillness, 1, limits.motion * approach(0.4));
  } else {
    memory.stillness *= has_history() ? 1 - approach(0.15) : 0;
    memory.shape = scan.shape;
  }
  memory.shape_threshold = scan.luma_range.y - 0.3 * range;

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
  float shape_threshold = memories[index].shape_threshold;
  Scan scan = Scan(vec4(0), vec4(0), vec4(0), vec4(0), vec3(0), 0, 0, 0, 0, 0, 0, vec2(1, 0), uvec2(0));
  [[dont_unroll]] for (int line = 0; line < kCell; ++line) {
    ivec2 along = ivec2(line & 1, ~line & 1);
    scan_line(cell * kCell + line * along.yx, along, shape_threshold, scan);
  }

  if (kDeband) {
    // Noise and texture step at most samples; a band's border is one code high, and rare.
    float flatness = saturate(2.5 - 2.5 * scan.roughness * expand.codes / kSamples);
    if (scan.largest_step * expand.codes > 1.5) flatness = 0;
    // Rounded here because a store may truncate, which would shift a flat colour.
    vec3 mean = round(scan.signal * expand.codes) / kSamples;
    imageStore(colour_image, cell, vec4(mean - expand.codes / 2, flatness));
  }
  if (kMethod != kAdaptive) return;

  Memory memory = memories[index];
  remember(scan, memory);
  memories[index] = memory;
  float vote = sigmoid(vote_logit(scan) + kStillnessWeight * memory.stillness);
  float weight = saturate(30 * scan.edges.x / kSamples), square = vote * vote, fourth = square * square;
  imageStore(light_image, cell, scan.light / kSamples);
  imageStore(vote_image, cell,
             vec4(weight * vec3(fourth * fourth, square, (1 - vote) * (1 - vote)), scan.backdrop / kSamples));
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (kMethod == kAdaptive) begin_sums();
  if (all(lessThan(cell, expand.cells))) measure(cell);
  if (kMethod == kAdaptive) end_sums();
}
