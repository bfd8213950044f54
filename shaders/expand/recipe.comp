#version 450
// Adds up the cells, and mixes the guessed and the read curve into the one that this frame is lifted by.
#include "expand/group_sum.glsl"
#include "expand/guess/cues.glsl"
#include "expand/scene/exposure.glsl"

// What fills much of the picture is snow, paper or a menu. The guess fades out between these shares of it.
// The shoulder and the core yield separately, so a sun still shines over snow that is not clipped.
const vec2 kShoulderYieldsToBright = vec2(0.45, 0.15), kCoreYieldsToBright = vec2(0.6, 0.35);
const vec2 kCoreYieldsToClipped = vec2(0.4, 0.12);
// A cut changes the cells by this part of their luma. A quick pan does not. The floor is for a black screen.
const float kCutChange = 0.35, kCutFloor = 0.005;
// Reading never switches HDR off: it is topped up with the guess until its lights have this part of the
// guess's rise. The brightest cells decide that, by a mean of this power.
const float kLeastOfGuess = 0.7, kTopPower = 6;
const float kFloorSeconds = 1, kShoulderSeconds = 2;

struct Totals {
  vec4 brightness;
  float area;
  float change;
  float luma;
  float colour;
  // The rise that each source gives to its brightest cells.
  float guessed;
  float read;
};

// The guessed and the read rise of a cell, each to the power kTopPower, and 1.
vec3 rises_of(Amounts cell, Settled before) {
  float guessed =
      before.guessed_scenery * (state.shoulder * state.shoulder_kept * dot(cell.terms.xy, kShoulder) +
                                state.core_kept * before.guessed_core * cell.core_shape);
  float read = dot(cell.terms, scene.model.curve) + cell.scene_light;
  float light = cell.lifted_light + kTiny, room = expand.headroom - 1;
  return vec3(pow(vec2(limited(guessed / light, room), limited(read / light, room)) + kTiny, vec2(kTopPower)),
              1);
}

Totals add_up_cells() {
  vec4 brightness = vec4(0);
  vec4 picture = vec4(0);
  vec3 sources = vec3(0);
  for (uint index = gl_LocalInvocationIndex; index < cell_count(); index += kInvocations) {
    Scanned cell = cells[index].scanned;
    Amounts amounts = cells[index].amounts;
    Settled before = cells[index].settled;
    brightness += cell.area * channels_of(cell.brightness);
    picture +=
        cell.area * vec4(1, abs(cell.luma - cell.luma_before), max(cell.luma, cell.luma_before), cell.colour);
    // A branch on a uniform alone makes lavapipe 22 compile the shader again for every frame, and leak it.
    sources += float(scene.present) * cell.area * amounts.lifted_light * (1 - before.field.ink) *
               rises_of(amounts, before);
  }
  vec4 sums = group_sum(picture), source_sums = group_sum(vec4(sources, 0));
  vec2 tops = pow(source_sums.xy / (source_sums[2] + kTiny), vec2(1 / kTopPower));
  return Totals(group_sum(brightness), sums[0], sums[1], sums[2], sums[3], tops[0], tops[1]);
}

// Where the guess adds next to nothing there is no telling, and the floor stays.
float eased_floor(Totals totals, bool has_history) {
  const float kEnoughRise = 0.05;
  float goal = saturate(kLeastOfGuess - totals.read / (totals.guessed + kTiny));
  // While the fade to reading begins, a jump cannot be seen.
  float rate = has_history ? mix(1, share_of_way(kFloorSeconds), ramp(0, 0.5, scene.share)) : 1;
  return mix(state.guess_floor, goal, rate * ramp(0, kEnoughRise, totals.guessed));
}

void main() {
  Totals totals = add_up_cells();
  // Every invocation has read what is now overwritten.
  memoryBarrierBuffer();
  barrier();
  if (gl_LocalInvocationIndex > 0) return;
  bool has_history = state.started && !frame.no_history;
  bool continues = has_history && totals.change < kCutChange * totals.luma + kCutFloor * totals.area;
  Brightness picture = brightness_of(totals.brightness / (totals.area + kTiny));
  float bright = picture.pale + totals.colour / (totals.area + kTiny);
  state.brightness = picture;
  state.shoulder =
      mix(state.shoulder, judge_shoulder(picture), continues ? share_of_way(kShoulderSeconds) : 1);
  state.shoulder_kept = eased_limit(state.shoulder_kept, ramp(kShoulderYieldsToBright, bright), continues);
  state.core_kept = eased_limit(
      state.core_kept, ramp(kCoreYieldsToBright, bright) * ramp(kCoreYieldsToClipped, picture.near_clipping),
      continues);
  state.guess_floor = eased_floor(totals, has_history);
  state.started = true;
  state.continues = continues;
  state.recalls_scene = any(bvec2(scene.present, state.recalls_scene && continues));

  float share = state.recalls_scene ? read_share() : 0, guess_weight = mix(1, state.guess_floor, share);
  vec4 curve =
      share * scene.model.curve + guess_weight * state.shoulder * state.shoulder_kept * vec4(kShoulder, 0, 0);
  curve[0] += expand.daylight * ramp(kCoreYieldsToClipped, picture.near_clipping);
  state.recipe = Recipe(expand.strength * curve, signal_to_level(), level_weights(), share, guess_weight);
}
