// The adaptive method at full resolution. lab/fit/model.py has the same sums for the guess.
#ifndef EXPAND_ADAPTIVE_GLSL
#define EXPAND_ADAPTIVE_GLSL

#define STATE_ACCESS readonly
#include "expand/scene/compare.glsl"
#include "expand/scene/ink.glsl"
#include "expand/state.glsl"

layout(constant_id = 3) const bool kHudRects = false;
// The HUD is dimmed, brightened or shown, so its mask is needed for more than holding back the lift.
layout(constant_id = 9) const bool kMarksHud = false;

// A pixel of a panel or a HUD rectangle follows expand.hud_brightness as its highest channel goes between
// these.
const vec2 kHudPaintSignal = vec2(kKnee, 0.8);

// A pixel takes the scene's colour as the share of its light that only the scene knows goes between these.
const vec2 kClippedAwayShare = vec2(0.1, 0.6);

// A weight that is too small to be seen.
const float kUnnoticed = 1.0 / 256;

// What an invocation loads from buffers once, for all its pixels.
struct Held {
  Recipe recipe;
  float room;
  float hud_rise;
  Reading reading;
};

struct Lifted {
  vec3 light;
  // From 0 to 1: the pixel is taken for the HUD, and its light is read.
  float hud;
  float read;
};

bool in_hud_rect(vec2 centre) {
  bool inside = false;
  // With a count from the block as its bound, lavapipe 22 compiles the shader again for every frame.
  [[dont_unroll]] for (int index = 0; index < kMostHudRects; ++index) {
    vec4 rect = expand.hud_rects[index];
    vec2 first = rect.xy, last = rect.zw;
    if (last.x == 0) break;
    inside = inside || clamp(centre, first, last) == centre;
  }
  return inside;
}

// The rise of a pixel whose luminance is to go from `own` to `whole`, if it is rolled off by the highest
// channel of `colour`, which leaves room for that colour. So that no hue leaves a dark patch in a light, it
// gets at least a part of what a white light would.
float limited_in_colour(float own, float whole, vec3 colour, float room) {
  const float kLeastOfWhite = 0.62;
  float purity = max3(colour) / (luminance(colour) + kTiny);
  float coloured = min((1 + limited(max(whole * purity - 1, 0), room)) / purity, whole) / own;
  return min(max(coloured, kLeastOfWhite * (1 + limited(whole / own - 1, room))) - 1, room);
}

// Moves a clipped pixel toward the colour of the scene by `amount`, as far as the display has room. Its
// luminance stays.
vec3 with_scene_colour(vec3 light, vec3 scene_light, float amount, float ceiling) {
  vec3 coloured = scene_light * (luminance(light) / (luminance(scene_light) + kTiny));
  float spare = max(ceiling - max3(light), 0), needed = max(max3(coloured) - max3(light), kTiny);
  return mix(light, coloured, min(amount, spare / needed));
}

Lifted lift(ivec2 pixel, vec3 signal, vec3 light, Field field, vec2 vignettes, Held held) {
  Recipe recipe = held.recipe;
  float room = held.room;
  Level level =
      kReads ? level_of(signal, vignettes, held.reading.model) : Level(signal * recipe.to_level, signal);
  if (kHudRects && in_hud_rect(pixel + 0.5))
    return Lifted(light * (1 + held.hud_rise * ramp(kHudPaintSignal, max3(signal))), 1, 0);
  // Most pixels of most frames end here.
  if (!kMarksHud && max3(level.curved) <= expand.start) return Lifted(light, 0, recipe.read_share);

  // The buffer matters only where the frame has clipped, or may be ink.
  Comparison compared = kNotCompared;
  if (kReads && (kMarksHud || max(max3(handover_of(level, held.reading.model)), field.ink) > kUnnoticed))
    compared = compare(level, leader_texel(place_of(pixel)), vignettes, held.reading);
  vec2 prominences = guessed_prominences(signal);
  if (kReads) prominences = mix(prominences, vec2(compared.prominence), recipe.read_share);
  float hud = kProtectHud ? ink_mask(field, prominences) : 0;
  if (kProtectHud && kReads)
    hud = max(hud, float(recipe.read_share > 0) *
                       remembered_ink(pixel, level.shown, compared.prominence, field.ink, held.reading));

  vec4 terms = terms_of(level.curved, recipe.weights);
  float own = luminance(light) + kTiny, added = dot(terms, recipe.curve) + field.core * core_shape(terms);
  float kept = 1 - hud, rise = limited(field.scenery * added / own, room);
  vec3 lifted = light * (1 + kept * rise);
  if (kReads && compared.handed_over > 0) {
    float from_scene = expand.strength * recipe.read_share * compared.clipped_away;
    float whole = own + field.scenery * (added + from_scene);
    // It never has less than the frame alone gives it, so a core is never darker than its glow.
    float more = compared.handed_over * max(limited_in_colour(own, whole, compared.light, room) - rise, 0);
    float amount = expand.scene_color * held.reading.model.colourfulness * kept * compared.clipping *
                   ramp(kClippedAwayShare, min(field.scenery * from_scene / whole, more));
    lifted = with_scene_colour(light * (1 + kept * (rise + more)), compared.light, amount, 1 + room);
  }
  if (kMarksHud) {
    if (kProtectHud) hud = max(hud, paint_mask(field) * ramp(kHudPaintSignal, max3(signal)));
    lifted = mix(lifted, light * (1 + held.hud_rise), hud * float(held.hud_rise != 0));
  }
  return Lifted(lifted, hud, recipe.read_share * kept * field.scenery * (1 - hidden_in(compared)));
}

#endif
