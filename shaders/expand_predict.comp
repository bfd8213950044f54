#version 450
// Decides, from each cell's surroundings, how much its bright pixels gain and which of them are the HUD.
#extension GL_EXT_control_flow_attributes : require
#include "expand_analysis.glsl"
#include "expand_fitted.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 1, binding = 2) uniform sampler2D fine_light;
layout(set = 1, binding = 3) uniform sampler2D fine_votes;
layout(set = 1, binding = 4) uniform sampler2D middle_light;
layout(set = 1, binding = 5) uniform sampler2D middle_votes;
layout(set = 1, binding = 6) uniform sampler2D wide_light;
layout(set = 1, binding = 7) uniform sampler2D wide_votes;
// The gains of the shoulder and of the core, the chance of a HUD, and the level at which the HUD begins.
layout(set = 1, binding = 8, rgba16f) uniform restrict writeonly image2D gain_image;

// The logarithm of a level of the pyramid, through a quadratic spline: bilinear alone would show its grid.
vec4 surroundings(sampler2D level, vec2 place, float least) {
  vec2 scale = 1.0 / textureSize(level, 0);
  vec4 box = (place.xyxy + vec4(-0.5, -0.5, 0.5, 0.5)) * scale.xyxy;
  vec4 sum = textureLod(level, box.xy, 0) + textureLod(level, box.zy, 0) + textureLod(level, box.xw, 0) +
             textureLod(level, box.zw, 0);
  return log2(sum / 4 + least);
}

vec2 predict_gains(vec4 middle, vec4 wide) {
  vec4 hidden = squash(kGainInBias[0] + kGainIn[0] * middle + kGainIn[1] * wide);
  return vec2(sigmoid(kGainOutBias[0] + dot(kGainOut[0], hidden)),
              sigmoid(kGainOutBias[1] + dot(kGainOut[1], hidden)));
}

vec2 predict_hud(vec4 inputs[6]) {
  vec4 hidden[2] = kHudInBias;
  [[unroll]] for (int group = 0; group < 6; ++group) {
    hidden[0] += kHudIn[2 * group] * inputs[group];
    hidden[1] += kHudIn[2 * group + 1] * inputs[group];
  }
  vec4 first = squash(hidden[0]), second = squash(hidden[1]);
  return vec2(sigmoid(kHudOutBias[0] + dot(kHudOut[0], first) + dot(kHudOut[1], second)),
              kHudOutBias[1] + dot(kHudOut[2], first) + dot(kHudOut[3], second));
}

// What is surely the HUD is protected from its first frame. A doubtful answer has to last before it counts,
// so a light that passes through a cell does not flicker.
float steadied(float chance, float before) {
  if (!continues_scene()) return chance;
  return mix(before, chance, max(approach(0.12), smoothstep(0.8, 0.95, chance)));
}

void predict(ivec2 cell) {
  int index = cell.y * expand.cells.x + cell.x;
  vec2 place = cell + 0.5;
  vec4 inputs[6] = {surroundings(fine_light, place, 1e-3),       surroundings(fine_votes, place, 1e-3),
                    surroundings(middle_light, place / 4, 3e-4), surroundings(middle_votes, place / 4, 3e-4),
                    surroundings(wide_light, place / 16, 1e-4),  surroundings(wide_votes, place / 16, 1e-4)};
  vec2 gains = predict_gains(inputs[2], inputs[4]);
  vec2 hud = vec2(0);
  if (kProtectHud) {
    hud = predict_hud(inputs);
    // With nothing bright nearby the answer means nothing, and must not be remembered.
    hud.x *= saturate(20 * (max(inputs[0].x, inputs[0].w) - log2(1.001e-3)));
    hud.x = steadied(hud.x, memories[index].hud_chance);
    memories[index].hud_chance = hud.x;
  }
  imageStore(gain_image, cell, vec4(gains, hud));

  // The largest values of the two shapes in shaders/expand_adaptive.glsl make this an upper bound.
  vec4 light = texelFetch(fine_light, cell, 0);
  float bin = min(kBinsPerRoot * sqrt(dot(gains * light.xy, vec2(2, 12))), kBins - 1.001);
  add_to_sum(uint(bin), 1 - fract(bin));
  add_to_sum(uint(bin) + 1, fract(bin));
  add_to_sum(kSumLight, memories[index].light);
  add_to_sum(kSumHudLight, memories[index].light * hud.x);
  add_to_sum(kSumBright, saturate(light.x + light.w));
  add_to_sum(kSumCore, max(light.y, light.z));
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  begin_sums();
  if (all(lessThan(cell, expand.cells))) predict(cell);
  end_sums();
}
