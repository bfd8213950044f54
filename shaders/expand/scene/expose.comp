#version 450
// The curve's shape comes from the CPU, some frames late. This pass finds what cannot wait: the exposure of
// this frame, and whether the scene still explains it. It goes by green.
#define EXPOSURE_ACCESS
#include "expand/group_sum.glsl"
#include "expand/scene/exposure.glsl"

// The part of the frame that the scene explains, for the CPU.
layout(set = 1, binding = 1, std430) restrict writeonly buffer Agreement {
  float agreement;
};

const ivec2 kGrid = ivec2(32, 24);
const int kEach = kGrid.x * kGrid.y / kInvocations;
// A mid-tone has more signal than the first, and less than the second part of the curve's top.
const float kDarkestMidTone = 0.1, kBrightestMidTone = 0.85;
// Each mid-tone votes for an exposure, in a histogram of 16 stops about the CPU's.
const float kBinsPerStop = 8, kNoVote = 1e6;
// A bin's votes are counted with its neighbours', out to this far. With fewer than these, the exposure stays.
const int kBinReach = 3, kFewestVotes = 24;
// The winner is refined by the votes within this many stops of it.
const float kRefiningStops = 0.4;
// Below this signal a sample may be a black bar. One above it agrees within this much, beside the model's
// error.
const float kBlack = 0.02, kAgreeingSignal = 0.02;
// The shares of agreeing samples between which the scene is believed.
const vec2 kCredibleShare = vec2(0.05, 0.18);
// Belief is lost at once, and comes back as slowly as reading fades in.
const float kCredenceAFrame = 0.025;
// Clipped light follows a change of exposure by 1.5% a frame at most, and trails it by no more than this.
const float kLagStopsPerSecond = 1.3, kLagStopsPerFrame = 0.022, kMostLagStops = 1.5;
const float kTickSeconds = 0.25;

shared uint votes[kInvocations];
shared uint best_bin;

float signal_of_knot(int knot) {
  return scene.knots[knot / 4][knot % 4];
}

float signal_at(float stops) {
  float knot = clamp((stops - kLowestStop) * kKnotsPerStop, 0, kKnots - 1.001);
  return mix(signal_of_knot(int(knot)), signal_of_knot(int(knot) + 1), fract(knot));
}

// The first place at which the curve reaches `signal`.
float stops_at(float signal) {
  int below = 0;
  [[unroll]] for (int bit = findMSB(kKnots); bit >= 0; --bit) {
    int next = min(below + (1 << bit), kKnots - 2);
    if (signal_of_knot(next) < signal) below = next;
  }
  float low = signal_of_knot(below), high = signal_of_knot(below + 1);
  return kLowestStop + (below + saturate((signal - low) / max(high - low, kTiny))) / kKnotsPerStop;
}

// Returns the stops by which this frame is brighter than the CPU's exposure says: where most votes lie, so
// that a menu does not count. All invocations call it.
float elect(float ballots[kEach]) {
  int index = int(gl_LocalInvocationIndex);
  votes[index] = 0;
  if (index == 0) best_bin = 0;
  barrier();
  [[unroll]] for (int each = 0; each < kEach; ++each) {
    int bin = int(round(ballots[each] * kBinsPerStop)) + kInvocations / 2;
    if (bin >= 0 && bin < kInvocations) atomicAdd(votes[bin], 1);
  }
  barrier();
  uint around = 0;
  [[unroll]] for (int bin = -kBinReach; bin <= kBinReach; ++bin) around +=
      (kBinReach + 1 - abs(bin)) * votes[clamp(index + bin, 0, kInvocations - 1)];
  atomicMax(best_bin, around * kInvocations + index);
  barrier();

  float shift = (int(best_bin % kInvocations) - kInvocations / 2) / kBinsPerStop;
  [[unroll]] for (int pass = 0; pass < 2; ++pass) {
    vec2 pull_and_weight = vec2(0);
    [[unroll]] for (int each = 0; each < kEach; ++each) {
      float offset = ballots[each] - shift;
      pull_and_weight += ramp(kRefiningStops, 0, abs(offset)) * vec2(offset, 1);
    }
    vec4 sums = group_sum(vec4(pull_and_weight, 0, 0));
    shift += sums[0] / (sums[1] + kTiny);
  }
  return best_bin / kInvocations >= kFewestVotes ? shift : 0;
}

// A game that scales its buffer anew and keeps its picture has not changed the exposure that a player sees.
// So only the part of a change that the buffer's own mean does not cancel is eased in.
float lag_after(float stops, float buffer_stops) {
  float change = stops - exposure.stops, cancelled = exposure.buffer_stops - buffer_stops;
  float lag = exposure.lag_stops - change + clamp(cancelled, min(change, 0), max(change, 0));
  float caught_up = min(kLagStopsPerSecond * frame.elapsed_seconds, kLagStopsPerFrame);
  return float(!frame.no_history) * floor(scene.share) * sign(lag) *
         clamp(abs(lag) - caught_up, 0, kMostLagStops);
}

void main() {
  float signals[kEach], stops[kEach], ballots[kEach];
  [[unroll]] for (int each = 0; each < kEach; ++each) {
    int site = int(gl_LocalInvocationIndex) * kEach + each;
    ivec2 pixel =
        ivec2((ivec2(site % kGrid.x, site / kGrid.x) + scatter(uvec2(site, 0))) / kGrid * frame.size);
    vec2 place = place_of(pixel);
    signals[each] = mixed(sdr_signal(pixel), scene.desaturation).g / (1 - scene.shade * cornerness(place));
    stops[each] = log2(mixed(bounded(leader_texel(place)), scene.model.inset).g) + vignette_at(place);
    bool is_mid_tone =
        signals[each] >= kDarkestMidTone && signals[each] <= kBrightestMidTone * signal_of_knot(kKnots - 1);
    ballots[each] = is_mid_tone ? stops_at(signals[each]) - stops[each] - scene.exposure : kNoVote;
  }
  float to_curve = scene.exposure + elect(ballots);

  vec4 own = vec4(0);
  [[unroll]] for (int each = 0; each < kEach; ++each) {
    float miss = abs(signals[each] - signal_at(stops[each] + to_curve));
    bool agrees = miss < kAgreeingSignal + scene.model.noise + 2 * scene.spread;
    own += vec4(signals[each] >= kBlack) * vec4(1, agrees, 0, 0);
    own[2] += max(stops[each] + to_curve, kLowestStop) - to_curve;
  }
  vec4 sums = group_sum(own);
  if (gl_LocalInvocationIndex > 0) return;

  float agreeing = (sums[1] + 1) / (sums[0] + 1), buffer_stops = sums[2] / (kGrid.x * kGrid.y);
  vec3 to_pivot = to_curve - scene.pivot_stops;
  float clock = exposure.toward_tick + min(frame.elapsed_seconds / kTickSeconds, 1);
  exposure.lag_stops = lag_after(to_pivot.g, buffer_stops);
  exposure.lag = exp2(exposure.lag_stops);
  exposure.to_pivot = exp2(to_pivot);
  exposure.stops = to_pivot.g;
  exposure.buffer_stops = buffer_stops;
  float regained = exposure.credence + kCredenceAFrame + float(frame.no_history) + float(scene.share == 0);
  exposure.credence = min(ramp(kCredibleShare, agreeing), regained);
  exposure.ticks = uint(clock);
  exposure.toward_tick = fract(clock);
  if (scene.asks) agreement = agreeing;
}
