#version 450
// The curve's shape comes from the CPU, some frames late. This pass finds what cannot wait: the exposure of
// this frame, and whether the scene still explains it. It also lays the curve out for quick look-ups.
#include "scene/common.glsl"

const int kInvocations = 128;
layout(local_size_x = kInvocations) in;

layout(set = 1, binding = 0, std430) restrict buffer State {
  SceneState state;
};
// shaders/scene/prediction.glsl says what it holds.
layout(set = 1, binding = 1, rgba16f) uniform restrict writeonly image2D table_image;

const int kShape = 3;
const ivec2 kGrid = ivec2(32, 24);
const int kEach = kGrid.x * kGrid.y / kInvocations;
// Each mid-tone votes for an exposure, in a histogram of 16 stops about the CPU's.
const float kBinsPerStop = 8;
const float kNoVote = 1e6, kVoteUnit = 4096;
const float kFadeInSeconds = 0.25, kFadeOutSeconds = 0.25, kTickSeconds = 0.25;

shared uint votes[kInvocations];
shared uint best_bin, counted, agreeing;
shared int pull[2], pulling[2];

// The first place on the curve, in knots, at which a channel reaches `signal`.
float knot_of(int channel, float signal) {
  int below = 0;
  [[dont_unroll]] for (int stride = 64; stride > 0; stride >>= 1) {
    int next = min(below + stride, kKnots - 2);
    if (scene.curve[next][channel] < signal) below = next;
  }
  float low = scene.curve[below][channel], high = scene.curve[below + 1][channel];
  return below + clamp((signal - low) / max(high - low, 1e-6), 0, 1);
}

float gain_of(int channel, float signal) {
  // Half a code below its top, the curve no longer tells one light from another.
  float knot = knot_of(kShape, min(signal / max(scene.curve[kKnots - 1][channel], 0.01), 0.998));
  int below = min(int(knot), kKnots - 2);
  return mix(scene.gains[below][kShape], scene.gains[below + 1][kShape], knot - below);
}

// Where the curve is nearly flat, a small error in it would make a contour. So this rises by a few percent a
// code at most, and the rest is for the buffer to say.
float least_gain_of(int channel, float signal) {
  signal = min(signal, scene.curve[kKnots - 1][channel]) - scene.noise;
  float least = gain_of(channel, signal);
  [[dont_unroll]] for (int codes = 2; codes <= 16; codes *= 2) least =
      min(least, gain_of(channel, signal - codes / 255.0) * exp2(0.07 * codes));
  return least;
}

vec3 predicted(vec3 stops) {
  vec3 knots = clamp((stops - kLowestStop) * kKnotsPerStop, 0, kKnots - 1.001), signal;
  [[unroll]] for (int channel = 0; channel < 3; ++channel) {
    int below = int(knots[channel]);
    signal[channel] =
        mix(scene.curve[below][channel], scene.curve[below + 1][channel], knots[channel] - below);
  }
  return graded(signal, vec2(0.5));
}

void write_table(int index) {
  [[dont_unroll]] for (int entry = index; entry < 3 * 256; entry += kInvocations) {
    int channel = entry >> 8, column = entry & 255, knot = min(column, kKnots - 1);
    float signal = column / 255.0;
    imageStore(table_image, ivec2(column, channel),
               vec4(scene.curve[knot][channel], scene.gains[knot][channel], least_gain_of(channel, signal),
                    gain_of(channel, signal + scene.noise)));
  }
}

void fade(bool explained) {
  float goal = float(scene.chosen && scene.present && explained);
  float progress = goal;
  if (!frame.no_history) {
    // A hitch must not make a fade a jump.
    float seconds = min(frame.elapsed_seconds, 0.05);
    progress =
        clamp(goal, state.progress - seconds / kFadeOutSeconds, state.progress + seconds / kFadeInSeconds);
  }
  state.progress = progress;
  state.share = smoothstep(0, 1, progress);
}

// Returns the stops by which this frame is brighter than the CPU's exposure says: where most votes lie, so
// that a menu does not count. All invocations call it.
float elect(float ballots[kEach], int index) {
  uint around = 0;
  for (int bin = -3; bin <= 3; ++bin)
    around += (4 - abs(bin)) * votes[clamp(index + bin, 0, kInvocations - 1)];
  atomicMax(best_bin, around * kInvocations + index);
  barrier();
  // With too few mid-tones to tell, the exposure stays.
  bool decided = best_bin / kInvocations >= 24;
  float shift = (int(best_bin % kInvocations) - kInvocations / 2) / kBinsPerStop;
  for (int pass = 0; pass < 2; ++pass) {
    for (int each = 0; each < kEach; ++each) {
      float offset = ballots[each] - shift, weight = max(1 - abs(offset) / 0.4, 0);
      if (weight == 0) continue;
      atomicAdd(pull[pass], int(round(kVoteUnit * weight * offset)));
      atomicAdd(pulling[pass], int(round(kVoteUnit * weight)));
    }
    barrier();
    shift += float(pull[pass]) / max(pulling[pass], 1);
  }
  return decided ? shift : 0;
}

void main() {
  int index = int(gl_LocalInvocationIndex);
  votes[index] = 0;
  if (index < 2) pull[index] = pulling[index] = 0;
  if (index == 0) best_bin = counted = agreeing = 0;
  barrier();

  vec3 signals[kEach], stops[kEach];
  float ballots[kEach];
  for (int each = 0; each < kEach; ++each) {
    int site = index * kEach + each;
    ivec2 pixel =
        ivec2((ivec2(site % kGrid.x, site / kGrid.x) + scatter(uvec2(site, 0))) / kGrid * frame.size);
    signals[each] = frame_signal(pixel) / shade_at(place_of(pixel));
    stops[each] = stops_of(leader_light(place_of(pixel), vec2(0)), place_of(pixel)) + scene.exposure;
    float green = saturated(signals[each], 1 / scene.saturation).g;
    ballots[each] = kNoVote;
    if (!scene.present || green < 0.1 || green > 0.85 * scene.curve[kKnots - 1].g) continue;
    ballots[each] = knot_of(1, green) / kKnotsPerStop + kLowestStop - stops[each].g;
    int bin = int(round(ballots[each] * kBinsPerStop)) + kInvocations / 2;
    if (bin >= 0 && bin < kInvocations) atomicAdd(votes[bin], 1);
  }
  barrier();
  float shift = elect(ballots, index);

  for (int each = 0; each < kEach; ++each) {
    // Black bars say nothing.
    if (max3(signals[each]) < 0.02) continue;
    atomicAdd(counted, 1);
    float miss = max3(abs(signals[each] - predicted(stops[each] + shift)));
    if (miss < 0.02 + scene.noise + 2 * scene.spread) atomicAdd(agreeing, 1);
  }
  barrier();

  if (scene.present) write_table(index);
  if (index > 0) return;
  if (scene.present) state.exposure = scene.exposure + shift;
  if (scene.present) state.credence = smoothstep(0.05, 0.18, (agreeing + 1.0) / (counted + 1.0));
  float clock = state.toward_tick + min(frame.elapsed_seconds / kTickSeconds, 1);
  state.ticks = uint(clock);
  state.toward_tick = fract(clock);
  // It takes more to begin than to go on, so that a frame on the border does not waver.
  fade(agreeing >= counted * mix(0.3, 0.2, state.progress));
}
