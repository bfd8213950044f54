#version 450
// Looks at the frame alone. Each invocation walks along some rows and columns of a cell, and adds up what the
// guess and debanding go by.
#include "common/bars.glsl"
#include "expand/guess/cues.glsl"
#include "expand/lines.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// The mean colour in codes from the middle one, which keeps most of a half float's precision, and flatness.
layout(set = 1, binding = 2, rgba16f) uniform restrict writeonly image2D colour_image;
layout(set = 1, binding = 3, rgba16f) uniform restrict writeonly image2D brightness_image;
layout(set = 1, binding = 7, rgba16f) uniform restrict writeonly image2D edge_image;

const int kLinesEachWay = 4;
const float kSamples = 2 * kLinesEachWay * kCell;
// A cell is flat, or not at all, at these mean steps in codes. Noise and texture step at most samples.
const vec2 kFlatSteps = vec2(0.5, 0.3);
// A larger step, in codes, is an edge and not the border of a band.
const float kLargestBandStep = 1.5;

// Sums over the samples, unless a name says otherwise.
struct Scan {
  vec3 signal;
  float steps;
  float largest_step;
  vec2 least_prominences;
  vec2 most_prominences;
  Cues cues;
};

float largest_step_between(Sample here, Sample next) {
  return max(abs(next.luma - here.luma), abs(next.top - here.top));
}

// It begins two samples early, so that an edge on the cell's border is seen whole. Debanding also needs to
// know of one on the far border, or it would blend two flat cells that meet at a corner.
void scan_line(Line line, ivec2 margin, inout Scan scan) {
  Sample here = sample_of(sdr_signal(pixel_on(line, -1, margin)));
  float before = here.shade - sample_of(sdr_signal(pixel_on(line, -2, margin))).shade;
  [[dont_unroll]] for (int index = 0; index < kCell; ++index) {
    vec3 signal = sdr_signal(pixel_on(line, index, margin));
    Sample next = sample_of(signal);
    float after = next.shade - here.shade;
    scan.signal += signal;
    scan.steps += abs(after);
    scan.largest_step = max(scan.largest_step, largest_step_between(here, next));
    scan.least_prominences = min(scan.least_prominences, guessed_prominences(signal));
    scan.most_prominences = max(scan.most_prominences, guessed_prominences(signal));
    add_cues(before, here, next, scan.cues);
    before = after;
    here = next;
  }
  Sample beyond = sample_of(sdr_signal(pixel_on(line, kCell, margin)));
  scan.largest_step = max(scan.largest_step, largest_step_between(here, beyond));
}

void store_colour(ivec2 cell, Scan scan) {
  // Rounded here because a store may truncate, which would shift a flat colour.
  const float kPartsOfCode = 64;
  vec3 codes = round(scan.signal / kSamples * expand.codes * kPartsOfCode) / kPartsOfCode;
  float flatness = ramp(kFlatSteps, scan.steps / kSamples * expand.codes);
  if (scan.largest_step * expand.codes > kLargestBandStep) flatness = 0;
  imageStore(colour_image, cell, vec4(codes - expand.codes / 2, flatness));
}

float area_in_picture(ivec2 cell) {
  float side = kCell * expand.sample_step;
  vec2 inside = clamp(min(cell + 1, (frame.size - bars) / side) - max(cell, bars / side), 0, 1);
  return inside.x * inside.y;
}

// A blurred HUD looks like a light, but stays as it is while the scene moves behind it. The cell is compared
// with a snapshot, not with the last frame, so that slow movement shows at any frame rate.
Stillness stillness_after(Stillness before, float near_clipping, float luma) {
  const float kAlike = 0.15, kLeastShape = 0.01;
  const vec2 kMovingLuma = vec2(0.002, 0.008);
  const float kSettleSeconds = 0.25, kRiseSeconds = 0.4, kFallSeconds = 0.15;
  before.amount *= float(!frame.no_history);
  float settled = mix(before.settled_luma, luma, share_of_way(kSettleSeconds));
  if (near_clipping < kLeastShape || abs(near_clipping - before.snapshot) > kAlike * near_clipping)
    return Stillness(before.amount * (1 - share_of_way(kFallSeconds)), near_clipping, luma);
  float rate = ramp(kMovingLuma, abs(luma - settled)) * share_of_way(kRiseSeconds);
  return Stillness(mix(before.amount, 1, rate), before.snapshot, settled);
}

void store_findings(ivec2 cell, Scan scan) {
  Brightness brightness = brightness_of(scan.cues.brightness / kSamples);
  float luma = luminance(scan.signal) / kSamples;
  Scanned before = cells[cell_index(cell)].scanned;
  Vote votes = vote(scan.cues, kSamples, scan.most_prominences - scan.least_prominences);
  imageStore(edge_image, cell, edges_for_regions(scan.cues, kSamples, votes, scan.least_prominences[0]));
  imageStore(brightness_image, cell, channels_of(brightness));
  cells[cell_index(cell)].scanned =
      Scanned(brightness, scan.cues.colour / kSamples, votes, scan.least_prominences, scan.most_prominences,
              stillness_after(before.stillness, brightness.near_clipping, luma), area_in_picture(cell), luma,
              before.luma);
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, expand.cells))) return;
  Scan scan = Scan(vec3(0), 0, 0, vec2(1), vec2(0), kNoCues);
  ivec2 margin = kLifts ? bars : ivec2(0);
  [[dont_unroll]] for (int line = 0; line < 2 * kLinesEachWay; ++line)
      scan_line(line_of(cell, line, kLinesEachWay), margin, scan);
  if (kDeband) store_colour(cell, scan);
  if (kLifts) store_findings(cell, scan);
}
