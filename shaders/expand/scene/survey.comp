#version 450
// Samples candidates beside the frame, for the CPU to learn from.
#include "expand/scene/common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 0, binding = 6) uniform sampler2D second_image;
layout(set = 0, binding = 7) uniform sampler2D third_image;
layout(set = 0, binding = 8) uniform sampler2D fourth_image;
layout(set = 0, binding = 9) uniform sampler2D fifth_image;

// One pixel, in a candidate and in the frame.
struct Sample {
  vec3 light;
  // The square of the distance from the frame's middle, less its mean.
  float outwardness;
  vec3 signal;
};

struct Site {
  Sample anywhere;
  // Two pixels from `anywhere`, on a frame of 720 lines.
  Sample beside;
  // Where the candidate is brightest.
  Sample brightest;
};

layout(set = 1, binding = 0, std430) restrict writeonly buffer Survey {
  // Of the frame that wrote it.
  uint seed;
  Site trials[kMostTrials][kSites.x * kSites.y];
}
survey;

// Indexing an array of images would need a feature that the game may not have enabled.
vec3 light_at(Placement trial, vec2 place) {
  if (trial.image[0] == 0) return sane(textureLod(leader_image, place, 0).rgb);
  if (trial.image[0] == 1) return sane(textureLod(second_image, place, 0).rgb);
  if (trial.image[0] == 2) return sane(textureLod(third_image, place, 0).rgb);
  if (trial.image[0] == 3) return sane(textureLod(fourth_image, place, 0).rgb);
  return sane(textureLod(fifth_image, place, 0).rgb);
}

// A candidate's light at one pixel of the frame.
struct Tap {
  vec3 light;
  ivec2 pixel;
};

// A thinned copy can be compared only at the pixels whose texels it has, so the nearest of those is taken.
Tap tap_near(Placement trial, ivec2 pixel) {
  vec2 place = place_in(trial, place_of(pixel));
  if (trial.thinned_to.x != 0) {
    place = (floor(place * trial.thinned_to) + 0.5) / trial.thinned_to;
    pixel = ivec2((place - trial.offset) / trial.scale * frame.size);
  }
  return Tap(light_at(trial, place), pixel);
}

Sample sample_of(Tap tap) {
  vec3 signal = sdr_signal(clamp(tap.pixel, ivec2(0), frame.size - 1));
  return Sample(tap.light, cornerness(place_of(tap.pixel)) - kMeanCornerness, signal);
}

// In pixels, and far enough to reach another texel.
ivec2 step_aside(Placement trial) {
  vec2 texel = trial.thinned_to.x != 0 ? ceil(trial.pitch / abs(trial.scale) * frame.size) : vec2(0);
  return max(ivec2(texel), int(2 * expand.sample_step));
}

void main() {
  int trial = int(gl_GlobalInvocationID.y) / kSites.y;
  if (trial >= scene.trial_count) return;
  ivec2 site = ivec2(gl_GlobalInvocationID.xy) % kSites;
  vec2 jitter = scatter(uvec2(site.x + kSites.x * site.y, scene.seed));

  // Lights are small, and the top of the curve is learned from them. So after one pixel and its neighbour,
  // the brightest of a 4 x 4 grid is taken. It is picked by the candidate, so the HUD does not draw the
  // choice.
  ivec2 pixel = ivec2((site + jitter) / kSites * frame.size);
  ivec2 aside = (2 * ivec2(lessThan(2 * pixel, frame.size)) - 1) * step_aside(scene.trials[trial]);
  Tap anywhere = tap_near(scene.trials[trial], pixel), beside = tap_near(scene.trials[trial], pixel + aside);
  Tap brightest = max3(beside.light) > max3(anywhere.light) ? beside : anywhere;
  [[dont_unroll]] for (int index = 0; index < 16; ++index) {
    vec2 within = (vec2(index & 3, index >> 2) + jitter) / 4;
    Tap here = tap_near(scene.trials[trial], ivec2((site + within) / kSites * frame.size));
    if (max3(here.light) > max3(brightest.light)) brightest = here;
  }
  survey.trials[trial][site.y * kSites.x + site.x] =
      Site(sample_of(anywhere), sample_of(beside), sample_of(brightest));
  if (gl_GlobalInvocationID.xy == uvec2(0)) survey.seed = scene.seed;
}
