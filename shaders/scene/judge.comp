#version 450
// Decides, from each cell's surroundings, how far its pixels may differ from the prediction, and whether a
// menu covers it.
#include "common/spline.glsl"
#include "scene/prediction.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

// shaders/scene/compare.comp says what each channel is.
layout(set = 1, binding = 0) uniform sampler2D fine_residual;
layout(set = 1, binding = 1) uniform sampler2D fine_evidence;
layout(set = 1, binding = 2) uniform sampler2D fine_panels;
layout(set = 1, binding = 3) uniform sampler2D middle_residual;
layout(set = 1, binding = 4) uniform sampler2D middle_evidence;
layout(set = 1, binding = 5) uniform sampler2D middle_panels;
layout(set = 1, binding = 6) uniform sampler2D wide_residual;
layout(set = 1, binding = 7) uniform sampler2D wide_evidence;
layout(set = 1, binding = 8) uniform sampler2D wide_panels;
layout(set = 1, binding = 9) uniform sampler2D summaries;
// shaders/scene/light.glsl says what these hold.
layout(set = 1, binding = 10, rgba16f) uniform restrict writeonly image2D leeway_image;
layout(set = 1, binding = 11, rgba16f) uniform restrict image2D cover_image;

const float kUncoverSeconds = 0.08;

// The share of the cells around this one that differ by more than `allowed`, or hide the scene's detail.
// Beside a straight border it is under a half, so a panel casts no shadow.
float share_covered(ivec2 cell, vec2 allowed) {
  float covered = 0;
  [[unroll]] for (int index = 0; index < 9; ++index) {
    ivec2 other = clamp(cell + 2 * ivec2(index % 3 - 1, index / 3 - 1), ivec2(0), imageSize(cover_image) - 1);
    vec2 excess = texelFetch(summaries, other, 0).zw - allowed;
    covered += max(smoothstep(0, 0.05, max(excess.x, excess.y)), texelFetch(fine_panels, other, 0).w);
  }
  return covered / 9;
}

// Whether the cell has the one colour of a panel nearby. That holds too where the scene happens to agree.
float on_flat_panel(ivec2 cell) {
  vec2 centre = cell + 0.5;
  vec2 between = spline(middle_panels, centre / 4).xy, far = spline(wide_panels, centre / 16).xy;
  vec2 shares = vec2(between.x, far.x), levels = vec2(between.y, far.y) / max(shares, 1e-4);
  vec2 alike = 1 - smoothstep(0.004, 0.012, abs(levels - texelFetch(fine_panels, cell, 0).z));
  alike *= smoothstep(vec2(0.1, 0.04), vec2(0.25, 0.1), shares);
  return max(alike.x, alike.y);
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, imageSize(cover_image)))) return;
  vec2 centre = cell + 0.5;
  vec4 near = spline(fine_evidence, centre), between = spline(middle_evidence, centre / 4),
       far = spline(wide_evidence, centre / 16);

  // Where a scale has nothing to say, the next one stands in.
  vec4 sum = spline(fine_residual, centre) + 0.1 * spline(middle_residual, centre / 4) +
             0.01 * spline(wide_residual, centre / 16);
  float limit = usual_residual() + sqrt(max(max(near.w, between.w), far.w));
  vec3 residual = clamp(sum.rgb / (sum.a + 1e-4), -limit, limit);
  // Glow grows toward its core, where it cannot be measured. Beside the HUD there is no such benefit of
  // doubt.
  float beside_hud = min(3 * near.z, 1);
  vec3 leeway = max(residual, 0) * mix(2.5, 1.3, beside_hud) + scene.noise +
                0.5 * max3(abs(residual)) * (1 - beside_hud);
  imageStore(leeway_image, cell, vec4(leeway, 3 * near.z));
  float dimming = scene.noise + clamp(-min3(residual), 0, usual_residual());

  // White over a light agrees with the scene, whatever it is. So it is taken for what the white around it is:
  // a light has a rim where it falls off, and a panel goes on where the scene is dark.
  vec2 white = near.xy + vec2(0.3, 0.15) * between.xy + vec2(0.1, 0.015) * far.xy;
  float panel = smoothstep(0.5, 0.75, white.x / (white.x + 6 * white.y + 0.003));
  // Outlined text over a clipped sky shows only by its outline. One edge, as of a black bar, is not text.
  panel = max(panel, smoothstep(0.55, 0.75, spline(summaries, centre).y));
  // A lamp agrees with the scene, while all around it glows.
  vec2 allowed = 0.02 + scene.noise + max(vec2(limit, 0), 2 * max3(abs(residual)));
  vec2 cover = vec2(max(smoothstep(0.45, 0.7, share_covered(cell, allowed)), on_flat_panel(cell)), panel);
  if (!frame.no_history)
    cover = max(cover, imageLoad(cover_image, cell).xy * exp(-frame.elapsed_seconds / kUncoverSeconds));
  cover.x = max(cover.x, 1 - scene_state.credence);
  imageStore(cover_image, cell, vec4(cover, dimming, texelFetch(summaries, cell, 0).x));
}
