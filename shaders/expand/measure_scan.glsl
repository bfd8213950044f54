// The second step of measure.comp: walks along every other row and column of a cell, and adds up what it
// meets. The networks were fitted to these very sums, so a change here needs the same change in
// lab/fit/cells.py, and a new fit.
#ifndef EXPAND_MEASURE_SCAN_GLSL
#define EXPAND_MEASURE_SCAN_GLSL

#include "expand/measure_sample.glsl"

// The samples in a scan, and so the steps too: each is reached by one.
const float kSamples = kCell * kCell;
// A channel above the first is one of the top three 8-bit codes. Only the highest code is above the second.
const float kNearlyClipped = 0.99, kClipped = 0.999;
// Up to this much of each change counts as gentle: a slope is made of many such changes, and an edge of one.
const float kGentleStep = 0.03, kGentleRecolouring = 0.02, kShallowDip = 0.03;
// A compiler may fuse or reorder the sum that makes luma, and differently in each place, so equal pixels can
// differ by a few roundings. This is above those, and half the least that two 8-bit colours' lumas differ by.
const float kSameLuma = 4e-7;

// Sums over the samples, unless a name says otherwise.
struct Contents {
  vec3 signal;
  // The highest channel less the lowest.
  float colour;
  // Luma times the top channel, which is never less than the luminance.
  float light;
  // Luma, weighted to what is above the knee, and to the top few codes.
  float shoulder;
  float core;
  float nearly_clipped;
  float bright_colour;
  float most_bright;
  float most_bright_tint;
  float lowest_level;
  float highest_level;
  float levels_to_the_eighth;
  // A bit for each sample: whether its level is above the cell's Memory::shape_threshold.
  uvec2 shape;
};

// Sums over the steps from one sample to the next, unless a name says otherwise. A step's size is its change
// of luma. It is lit as far as its brighter end is bright, and dim for the rest.
struct Steps {
  float lit;
  float dim;
  float dim_gentle;
  float beside_clipped;
  float largest;
  // The light of the samples that dim steps lead to.
  float backdrop;

  // Of lit steps: the change of colour, and by how much the top channel moves more, or less, than the lowest.
  float recolouring;
  float gentle_recolouring;
  float top_leads;
  float top_lags;
  // Of lit steps: the change of tint, and the same weighted to where it is far from white.
  float retinting;
  float deep_retinting;

  // Steps onto or off a plateau, which is two samples of the same luma.
  float plateau;
  float bright_plateau;
  // The depth of samples that are darker than both neighbours, such as an outline's.
  float dips;
  float shallow_dips;
  float deepest_dip;
};

struct Scan {
  Contents contents;
  Steps steps;
};

Scan empty_scan() {
  Scan scan = Scan(Contents(vec3(0), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, uvec2(0)),
                   Steps(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0));
  scan.contents.lowest_level = 1;
  return scan;
}

void add_light(vec3 signal, Sample here, inout Contents contents) {
  float colour = here.top - here.low;
  contents.signal += signal;
  contents.colour += colour;
  contents.light += here.luma * here.top;
  contents.shoulder += here.bright * here.luma;
  contents.core += fourth_power(here.bright) * here.luma;
  contents.nearly_clipped += float(here.top > kNearlyClipped);
  contents.bright_colour += here.bright * colour;
  contents.most_bright = max(contents.most_bright, here.bright);
  contents.most_bright_tint = max(contents.most_bright_tint, here.bright * here.tint);
}

void add_level(Sample here, float shape_threshold, inout Contents contents) {
  float level = level_of(here.top, here.luma);
  contents.lowest_level = min(contents.lowest_level, level);
  contents.highest_level = max(contents.highest_level, level);
  contents.levels_to_the_eighth += eighth_power(level);
  // One shift of 64 bits, whose lower half is y.
  contents.shape = contents.shape << 1 | uvec2(contents.shape.y >> 31, level > shape_threshold);
}

float how_lit(Sample here, Sample next) {
  return max(here.bright, next.bright);
}

// A HUD's edge is one large step. A light's edge slopes into its glow, in many small ones.
void add_step_size(Sample here, Sample next, inout Steps steps) {
  float size = abs(next.luma - here.luma);
  float lit = how_lit(here, next), dim = 1 - lit;
  steps.lit += lit * size;
  steps.dim += dim * size;
  steps.dim_gentle += dim * min(size, kGentleStep);
  steps.beside_clipped += max(here.top, next.top) > kClipped ? size : 0;
  steps.largest = max(steps.largest, max(size, abs(next.top - here.top)));
  steps.backdrop += dim * next.luma * next.luma;
}

// A HUD is blended over the finished picture, so its edge moves all channels together. A light went through
// the tone curve, so its edge changes tint as its channels clip one by one.
void add_step_colour(Sample here, Sample next, inout Steps steps) {
  float lit = how_lit(here, next);
  float top_change = next.top - here.top, low_change = next.low - here.low;
  float recolouring = abs(top_change - low_change);
  steps.recolouring += lit * recolouring;
  steps.gentle_recolouring += lit * min(recolouring, kGentleRecolouring);

  float lead = abs(top_change) - abs(low_change);
  steps.top_leads += lit * max(lead, 0);
  steps.top_lags += lit * max(-lead, 0);

  float retinting = lit * abs(next.tint - here.tint);
  steps.retinting += retinting;
  steps.deep_retinting += retinting * ((1 - next.low) * (1 - here.low));
}

// A HUD's edge leaves an even colour, and often has a dark outline. `before` and `after` are the changes of
// luma on either side of `here`.
void add_step_profile(float before, Sample here, float after, inout Steps steps) {
  float plateau = min(abs(before), abs(after)) < kSameLuma ? abs(after + before) : 0;
  steps.plateau += plateau;
  steps.bright_plateau += here.bright * plateau;

  float dip = saturate(min(-before, after));
  steps.dips += dip;
  steps.shallow_dips += min(dip, kShallowDip);
  steps.deepest_dip = max(steps.deepest_dip, dip);
}

// It begins two samples before `start`, so that an edge on the cell's border is seen whole.
void scan_line(ivec2 start, ivec2 along, float shape_threshold, inout Scan scan) {
  Sample here = sample_of(read_signal(start - along));
  float before = here.luma - sample_of(read_signal(start - 2 * along)).luma;
  [[dont_unroll]] for (int index = 0; index < kCell; ++index) {
    vec3 signal = read_signal(start + index * along);
    Sample next = sample_of(signal);
    float after = next.luma - here.luma;
    add_light(signal, next, scan.contents);
    add_level(next, shape_threshold, scan.contents);
    add_step_size(here, next, scan.steps);
    add_step_colour(here, next, scan.steps);
    add_step_profile(before, here, after, scan.steps);
    before = after;
    here = next;
  }
}

// Rows 1, 3, 5 and 7, then columns 0, 2, 4 and 6. Unrolled, the loops would take too many registers.
Scan scan_cell(ivec2 cell, float shape_threshold) {
  const int kLinesEachWay = kCell / 2;
  Scan scan = empty_scan();
  [[dont_unroll]] for (int line = 0; line < 2 * kLinesEachWay; ++line) {
    ivec2 along = line < kLinesEachWay ? ivec2(1, 0) : ivec2(0, 1), across = along.yx;
    int offset = 2 * (line & (kLinesEachWay - 1)) + along.x;
    scan_line(cell * kCell + offset * across, along, shape_threshold, scan);
  }
  return scan;
}

#endif
