#version 450
// The curve's shape comes from the CPU, some frames late. This pass finds what cannot wait: the exposure of
// this frame, and whether the scene still explains it.
#include "scene/table.glsl"

const int kInvocations = 128;
layout(local_size_x = kInvocations) in;

layout(set = 1, binding = 0, std430) restrict buffer State {
  SceneState state;
};
// The part of the frame that the scene explains, for the CPU.
layout(set = 1, binding = 1, std430) restrict writeonly buffer Verdict {
  float agreement;
};

const ivec2 kGrid = ivec2(32, 24);
const int kEach = kGrid.x * kGrid.y / kInvocations;
// Each mid-tone votes for an exposure, in a histogram of 16 stops about the CPU's.
const float kBinsPerStop = 8;
const float kNoVote = 1e6, kVoteUnit = 4096;
const float kTickSeconds = 0.25;

shared uint votes[kInvocations];
shared uint best_bin, counted, agreeing;
shared int pull[2], pulling[2];

// Returns the stops by which this frame is brighter than the CPU's exposure says: where most votes lie, so
// that a menu does not count. All invocations call it.
float elect(float ballots[kEach], int index) {
  uint around = 0;
  [[unroll]] for (int bin = -3; bin <= 3; ++bin) around +=
      (4 - abs(bin)) * votes[clamp(index + bin, 0, kInvocations - 1)];
  atomicMax(best_bin, around * kInvocations + index);
  barrier();
  // With too few mid-tones to tell, the exposure stays.
  bool decided = best_bin / kInvocations >= 24;
  float shift = (int(best_bin % kInvocations) - kInvocations / 2) / kBinsPerStop;
  [[unroll]] for (int pass = 0; pass < 2; ++pass) {
    vec2 own = vec2(0);
    [[unroll]] for (int each = 0; each < kEach; ++each) {
      float offset = ballots[each] - shift;
      own += max(1 - abs(offset) / 0.4, 0) * vec2(offset, 1);
    }
    atomicAdd(pull[pass], int(round(kVoteUnit * own.x)));
    atomicAdd(pulling[pass], int(round(kVoteUnit * own.y)));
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
  [[unroll]] for (int each = 0; each < kEach; ++each) {
    int site = index * kEach + each;
    ivec2 pixel =
        ivec2((ivec2(site % kGrid.x, site / kGrid.x) + scatter(uvec2(site, 0))) / kGrid * frame.size);
    vec2 place = place_of(pixel);
    signals[each] = frame_signal(pixel) / shade_at(place);
    stops[each] = stops_of(leader_texel(place, vec2(0))) + scene.vignette * outwardness(place);
    vec3 curved = mixed(signals[each], scene.desaturation);
    bool is_mid_tone = curved.g >= 0.1 && curved.g <= 0.85 * scene.curve[kKnots - 1].g;
    ballots[each] =
        is_mid_tone ? table_at_signal(signals[each], 1)[3].g - stops[each].g - scene.exposure : kNoVote;
  }
  [[unroll]] for (int each = 0; each < kEach; ++each) {
    int bin = int(round(ballots[each] * kBinsPerStop)) + kInvocations / 2;
    if (bin >= 0 && bin < kInvocations) atomicAdd(votes[bin], 1);
  }
  barrier();
  float exposure = scene.exposure + elect(ballots, index);

  uvec2 own = uvec2(0);
  [[unroll]] for (int each = 0; each < kEach; ++each) {
    float miss = max3(abs(signals[each] - graded(table_at_stops(stops[each], exposure)[0])));
    // Black bars say nothing.
    own += uint(max3(signals[each]) >= 0.02) * uvec2(1, miss < 0.02 + scene.noise + 2 * scene.spread);
  }
  atomicAdd(counted, own.x);
  atomicAdd(agreeing, own.y);
  barrier();

  if (index > 0) return;
  float part = (agreeing + 1.0) / (counted + 1.0);
  float clock = state.toward_tick + min(frame.elapsed_seconds / kTickSeconds, 1);
  state = SceneState(exposure, smoothstep(0.05, 0.18, part), uint(clock), fract(clock));
  if (scene.asks) agreement = part;
}
