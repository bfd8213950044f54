#version 450
// Judges each region from what is around it: how much light has clipped there, and whether it is paint.
#include "expand/guess/cues.glsl"
#include "expand/regions.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// scan.comp and weigh.comp say what these hold.
layout(set = 1, binding = 2) uniform sampler2D cell_brightness;
layout(set = 1, binding = 3) uniform sampler2D cell_votes;
layout(set = 1, binding = 4) uniform sampler2D cell_verdicts;
layout(set = 1, binding = 7) uniform sampler2D cell_edges;
// The guessed scenery and core, each times the region's say, and that say.
layout(set = 1, binding = 5, rgba16f) uniform restrict writeonly image2D guess_image;
// The mean of the cells' verdicts.
layout(set = 1, binding = 6, rgba16f) uniform restrict writeonly image2D reading_image;

// In regions. Taps are half a region apart, which is at most two cells, so bilinear filtering misses none.
const float kReach = 2;
const int kTaps = 8;
// A region with nothing bright in it still has this much say, squared.
const float kLeastSay = 1e-5;

void main() {
  ivec2 region = ivec2(gl_GlobalInvocationID.xy), regions = imageSize(guess_image);
  if (any(greaterThanEqual(region, regions))) return;
  vec4 brightness = vec4(0), votes = vec4(0), edges = vec4(0), verdicts = vec4(0);
  float weights = 0;
  [[dont_unroll]] for (int y = 0; y < kTaps; ++y) {
    [[unroll]] for (int x = 0; x < kTaps; ++x) {
      vec2 apart = (2 * vec2(x, y) + 1 - kTaps) * (kReach / kTaps), place = (region + 0.5 + apart) / regions;
      float weight = bell(apart, kReach);
      brightness += weight * textureLod(cell_brightness, place, 0);
      votes += weight * textureLod(cell_votes, place, 0);
      edges += weight * textureLod(cell_edges, place, 0);
      verdicts += weight * textureLod(cell_verdicts, place, 0);
      weights += weight;
    }
  }
  // A region counts by how much of it is bright, so that a lone panel or lamp decides for itself.
  float say = sqrt(brightness_of(brightness).pale / weights + kLeastSay);
  float scenery = unpainted(brightness / weights, votes / weights);
  float core = judge_core(brightness / weights, votes / weights, edges / weights);
  imageStore(guess_image, region, say * vec4(scenery, core, 1, 0));
  imageStore(reading_image, region, verdicts / weights);
}
