#include "core/render/expand/scene/block.hpp"

#include <algorithm>
#include <cmath>

namespace hdrlift {
namespace {

/// For mixed() of shaders/expand/scene/common.glsl.
std::array<float, 4> saturation_weights(float saturation) {
  const float rest = 1 - saturation;
  return {luminance_of({rest, 0, 0}), luminance_of({0, rest, 0}), luminance_of({0, 0, rest}), saturation};
}

FloatPixel as_pixel(const std::array<float, 3>& channels) {
  return Rgb{channels[0], channels[1], channels[2]};
}

}  // namespace

Learned::Learned(const SceneModel& model)
    : green(model.curves[1].signals()),
      exposure(model.exposure),
      look(model.look),
      noise(model.noise),
      spread(model.spread),
      port(model.curves) {}

void Learned::approach(const Learned& goal, float amount) {
  green = goal.green;
  exposure = goal.exposure;
  for (float Look::*part : {&Look::inset, &Look::saturation, &Look::vignette, &Look::shade})
    look.*part = std::lerp(look.*part, goal.look.*part, amount);
  noise = std::lerp(noise, goal.noise, amount);
  spread = std::lerp(spread, goal.spread, amount);
  port.approach(goal.port, amount);
}

void Learned::write_to(glsl::Scene& block) const {
  const float let_through = std::min(look.saturation, 1.0F);
  // Undoing a loss of saturation would let one channel's rise lower another, and a brighter pixel be darker.
  const float desaturation = std::min(1 / look.saturation, 1.0F);
  const Rgb top = mix(grey(1), as_pixel(port.tops).rgb(), block.share);
  block.model = {.curve = port.curve,
                 .inset = saturation_weights(1 - look.inset),
                 .desaturation = saturation_weights(std::lerp(1.0F, desaturation, block.share)),
                 .signal_to_level = top.map([](double signal) { return 1 / signal; }),
                 .shade = block.share * look.shade,
                 .top_light = top.map([](double signal) { return rough_light(static_cast<float>(signal)); }),
                 .vignette = look.vignette,
                 .line_slope = rough_light(kKnee) * port.steepness,
                 .line_offset = rough_light(kKnee) * (1 - port.steepness),
                 .encoded = port.encoded,
                 .at_top = port.light_at_top(),
                 .noise = noise,
                 .colourfulness = let_through * let_through};
  block.exposure = exposure;
  block.shade = look.shade;
  block.spread = spread;
  block.desaturation = saturation_weights(1 / look.saturation);
  block.pivot_stops = as_pixel(port.pivot_stops);
  static_assert(sizeof block.knots == sizeof green);
  std::memcpy(block.knots.data(), green.data(), sizeof green);
}

}  // namespace hdrlift
