// The scene stage's part in the full-resolution pass: the light that a pixel gains, and how far that is
// trusted.
#ifndef SCENE_LIGHT_GLSL
#define SCENE_LIGHT_GLSL

#include "scene/ink.glsl"

struct SceneLight {
  // In units of white, before the strength and the display's limits.
  vec3 added;
  // From 0, for the HUD or a menu, to 1.
  float trust;
};

// By how much a signal lies outside what is predicted from `low` to `high`, given the smooth residual around
// it. Away from the HUD, a pixel that is too dark is left to the frame, which overrules the buffer there.
float miss_of(vec3 signal, vec3 low, vec3 high, vec3 residual, float beside_hud) {
  // Glow grows toward its core, where it cannot be measured. Beside the HUD there is no such benefit of
  // doubt.
  vec3 stretched = residual * mix(2.5, 1.3, beside_hud);
  float slack = scene.noise + 0.5 * max3(abs(residual)) * (1 - beside_hud);
  return max(max3(signal - high - max(stretched, 0)), beside_hud * max3(low + min(stretched, 0) - signal)) -
         slack;
}

// `guessed_hud` is what the finished pixels alone say.
SceneLight read_scene(ivec2 pixel, vec3 signal, vec3 light, float guessed_hud) {
  vec2 place = place_of(pixel), in_cells = (pixel + 0.5) * scene.pixel_to_cells;
  vec4 leeway = textureLod(scene_leeway, in_cells, 0), cover = textureLod(scene_cover, in_cells, 0);
  float white = whiteness(signal, place);
  // Over a busy scene a coloured HUD's edges do not stand out, and its own colour passes for a glow. The
  // guess tells them apart.
  float coloured_hud = guessed_hud * (1 - white), beside_hud = max(min(3 * leeway.a, 1), coloured_hud);
  leeway.rgb = mix(leeway.rgb, clamp(leeway.rgb, -usual_residual(), usual_residual()), coloured_hud);
  // Outlined text over a clipped sky shows only by its outline. One edge, as of a black bar, is not text.
  float outlined = guessed_hud * smoothstep(0.45, 0.7, leeway.a);
  float trust = scene_state.credence * (1 - cover.x) * (1 - white * max(cover.y, outlined));

  vec3 here = leader_light(place, vec2(0));
  Prediction expected = predict_from(here, place);
  // While the light fades to guessing, the frame and the last gains of white are all that there is.
  if (!scene.present) {
    expected = Prediction(signal / shade_at(place), signal, vec3(white * cover.z));
    trust *= 1 - guessed_hud * min(3 * leeway.a, 1);
  }
  float miss = miss_of(signal, expected.signal, expected.signal, leeway.rgb, beside_hud);
  if (miss > 0) {
    // The buffer may have an edge a little to one side, so each channel takes the neighbour that suits it
    // best.
    vec3 toward = 2 * step(expected.signal, signal) - 1, furthest = here * toward;
    [[unroll]] for (int corner = 0; corner < 4; ++corner) {
      vec2 offset = scene.leader.reach * (2 * vec2(corner & 1, corner >> 1) - 1);
      furthest = max(furthest, leader_light(place, offset) * toward);
    }
    Prediction beside = predict_from(furthest * toward, place);
    miss = miss_of(signal, min(beside.signal, expected.signal), max(beside.signal, expected.signal),
                   leeway.rgb, beside_hud);
    expected.gain =
        mix(expected.gain, beside.gain, 0.5 * white * smoothstep(0.02, 0.1, max3(signal - expected.signal)));
  }
  if (white > 0.5) trust *= 1 - remembered_ink(pixel, miss > 0.04 && (beside_hud > 0.3 || cover.y < 0.5));
  // The tolerance narrows beside the HUD, where a small difference is likely to be its ink.
  vec2 tolerance = mix(vec2(0.02, 0.1 + 4 * scene.spread), vec2(0.004, 0.02), max(beside_hud, guessed_hud));
  trust *= 1 - smoothstep(tolerance.x, tolerance.y, miss);
  return SceneLight(
      added_by(gain_for(signal, expected, clamp(leeway.rgb, -usual_residual(), 0)), signal, light), trust);
}

// The buffer as the curve sees it, with its pivot at 30% of white.
vec3 exposed_scene(ivec2 pixel) {
  return scene.present ? 0.3 * exp2(scene_state.exposure) * leader_light(place_of(pixel), vec2(0)) : vec3(0);
}

#endif
