// The scene stage's part in the full-resolution pass: the light that a pixel gains, and how far that is
// trusted.
#ifndef SCENE_LIGHT_GLSL
#define SCENE_LIGHT_GLSL

#include "scene/ink.glsl"

// By how much each channel may be brighter than predicted around a cell. Then, from 1 up, there are edges
// nearby that the scene does not have.
layout(set = 1, binding = 14) uniform sampler2D scene_leeway;
// How far a menu covers the cell, the same for its white, by how much a channel may be darker than predicted,
// and the rise of its white.
layout(set = 1, binding = 15) uniform sampler2D scene_cover;

struct SceneLight {
  // The light that a native port adds, as a part of the pixel's own.
  vec3 rise;
  // From 0, for the HUD or a menu, to 1.
  float trust;
};

// For each channel, the highest or the lowest of the buffer's values a little to each side.
vec3 furthest_around(vec2 place, vec3 here, bvec3 higher) {
  // As integers, so that what is not a number cannot spread.
  ivec3 lowest = floatBitsToInt(here), highest = lowest;
  [[unroll]] for (int corner = 0; corner < 4; ++corner) {
    ivec3 there =
        floatBitsToInt(leader_texel(place, scene.leader.reach * (2 * vec2(corner & 1, corner >> 1) - 1)));
    lowest = min(lowest, there);
    highest = max(highest, there);
  }
  return intBitsToFloat(mix(lowest, highest, higher));
}

// By how much a pixel lies outside what is allowed, if its residual is somewhere from `least` to `most`. Away
// from the HUD, a pixel that is just too dark is left to the frame, which overrules the buffer there. But
// a game seldom takes one colour of its scene away and leaves another.
float miss_of(vec3 least, vec3 most, vec4 leeway, float dimming) {
  float lack = -min3(most) - dimming;
  return max(max3(least - leeway.rgb), min(lack, max3(least) + 0.5 * lack + 0.3 * leeway.a));
}

// `in_cells` is the pixel's place in an image of cells.
SceneLight read_scene(ivec2 pixel, vec2 in_cells, vec3 signal) {
  Spot spot = spot_at(in_cells * scene.cells_to_frame);
  vec4 leeway = textureLod(scene_leeway, in_cells, 0), cover = textureLod(scene_cover, in_cells, 0);
  float white = whiteness(signal, spot), beside_hud = min(leeway.a, 1);
  float trust = (1 - cover.x) * (1 - white * cover.y);

  vec3 here = leader_texel(spot.place, vec2(0));
  Prediction expected = predict_from(here, signal, spot);
  float miss = miss_of(expected.residual, expected.residual, leeway, cover.z);
  if (miss > 0) {
    // The buffer may have an edge a little to one side, so each channel takes the neighbour that suits it
    // best.
    Prediction beside = predict_from(
        furthest_around(spot.place, here, greaterThanEqual(expected.residual, vec3(0))), signal, spot);
    miss = miss_of(min(expected.residual, beside.residual), max(expected.residual, beside.residual), leeway,
                   cover.z + kept_colour(expected));
    expected.rise = mix(expected.rise, beside.rise, 0.5 * white * ramp(0.03, 0.09, max3(expected.residual)));
    // The tolerance narrows beside the HUD, where a small difference is likely to be its ink.
    vec2 tolerance = mix(vec2(0.02, 0.1 + 4 * scene.spread), vec2(0.004, 0.02), beside_hud);
    trust *= 1 - smoothstep(tolerance.x, tolerance.y, miss);
  }
  if (white > 0.5) trust *= 1 - remembered_ink(pixel, miss > 0.04 && (beside_hud > 0.3 || cover.y < 0.5));
  return SceneLight(rise_for(signal, spot, expected, cover.z), trust);
}

// While the light fades to guessing, the frame and the last rise of its white are all that there is.
SceneLight recall_scene(ivec2 pixel, vec2 in_cells, vec3 signal, float guessed_hud) {
  Spot spot = spot_at(in_cells * scene.cells_to_frame);
  vec4 cover = textureLod(scene_cover, in_cells, 0);
  float white = whiteness(signal, spot), beside_hud = min(textureLod(scene_leeway, in_cells, 0).a, 1);
  float trust = (1 - cover.x) * (1 - white * cover.y) * (1 - guessed_hud * beside_hud);
  if (white > 0.5) trust *= 1 - remembered_ink(pixel, false);
  return SceneLight(rise_for(signal, spot, Prediction(vec3(0), vec3(white * cover.w)), cover.z), trust);
}

// The buffer as the curve sees it, with its pivot at 30% of white.
vec3 exposed_scene(ivec2 pixel) {
  if (!scene.present) return vec3(0);
  return 0.3 * exp2(scene_state.exposure) * sane(leader_texel(place_of(pixel), vec2(0)));
}

#endif
