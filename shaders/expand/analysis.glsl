// What the analysis passes of the expansion keep: sums over the frame, and each cell's memory.
#ifndef EXPAND_ANALYSIS_GLSL
#define EXPAND_ANALYSIS_GLSL

#include "expand/common.glsl"
#include "scene/common.glsl"

// Sums over all cells. First the histogram of the luminance that the expansion would add: bin i is at
// (i / kBinsPerRoot) squared, and each cell is shared between its two nearest bins.
const uint kBins = 32;
const float kBinsPerRoot = 8;
const uint kSumLight = kBins, kSumHudLight = kBins + 1, kSumBright = kBins + 2, kSumCore = kBins + 3,
           kSumMoving = kBins + 4, kSumChange = kBins + 5, kSumLevel = kBins + 6, kSums = kBins + 7;
const float kSumUnit = 4096;

struct Memory {
  // Which samples were among the cell's brightest, when that last changed.
  uvec2 shape;
  float shape_threshold;
  // From 0 to 1: the shape has stayed while the scene moved.
  float stillness;
  float luma;
  float settled_luma;
  float light;
  float hud_chance;
  float core_gain;
  float left_by_glare;
  // The logarithm of how much is bright around the cell.
  float bright_nearby;
};

layout(set = 1, binding = 0, std430) restrict buffer State {
  Limits limits;
  uint sums[kSums];
};

layout(set = 1, binding = 1, std430) restrict buffer Memories {
  Memory memories[];
};

float frame_mean(uint sum) {
  return sums[sum] / (kSumUnit * expand.cells.x * expand.cells.y);
}

// True light has no upper bound, so while it is read the histogram is stretched to well past the peak.
float reading_unit() {
  return max(expand.headroom / (4 * max(expand.strength.x, 0.25)), 1);
}

bool has_history() {
  return !frame.no_history && limits.started;
}

// Known once the frame is measured. A cut changes most cells by much of their level; a quick pan does not.
bool continues_scene() {
  return has_history() && frame_mean(kSumChange) < 0.35 * frame_mean(kSumLevel) + 0.005;
}

// While the scene is read, the guess may be skipped. What it remembers from before is then of no use.
bool has_guessed() {
  return has_history() && limits.guessed;
}

bool continues_guess() {
  return continues_scene() && limits.guessed;
}

// A workgroup adds up its own cells first, so that few atomic operations reach memory. It must have at least
// kSums invocations, and all of them call begin_sums and end_sums.
// With the length of `sums`, glslc would give this that array's type, whose stride is not valid here.
shared uint group_sums[kSums + 1];

void begin_sums() {
  if (gl_LocalInvocationIndex < kSums) group_sums[gl_LocalInvocationIndex] = 0;
  barrier();
}

void add_to_sum(uint sum, float value) {
  atomicAdd(group_sums[sum], uint(value * kSumUnit + 0.5));
}

// Counts a cell in the histogram.
void add_extra(float extra) {
  float bin = min(kBinsPerRoot * sqrt(extra), kBins - 1.001);
  add_to_sum(uint(bin), 1 - fract(bin));
  add_to_sum(uint(bin) + 1, fract(bin));
}

void end_sums() {
  barrier();
  uint sum = gl_LocalInvocationIndex;
  if (sum < kSums && group_sums[sum] != 0) atomicAdd(sums[sum], group_sums[sum]);
}

// The hidden units of the fitted networks.
vec4 squash(vec4 value) {
  return value * inversesqrt(1 + value * value);
}

float sigmoid(float value) {
  return 1 / (1 + exp(-value));
}

#endif
