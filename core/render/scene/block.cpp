#include "core/render/scene/block.hpp"

#include "core/render/scene/port.hpp"

namespace hdrlift {

SceneBlock::Model::Model(const SceneModel& model, SdrTransfer transfer)
    : exposure(model.exposure),
      inset(model.look.inset),
      saturation(model.look.saturation),
      vignette(model.look.vignette),
      shade(model.look.shade),
      noise(model.noise),
      spread(model.spread) {
  const Port port(model.curves, transfer);
  for (size_t knot = 0; knot < ToneCurve::kKnots; ++knot) {
    const auto signal = [&](size_t channel) { return model.curves[channel].signals()[knot]; };
    curve[knot] = {signal(0), signal(1), signal(2), port.shape[knot]};
    gains[knot] = {port.gains[0][knot], port.gains[1][knot], port.gains[2][knot], port.shape_gains[knot]};
  }
}

void SceneBlock::Model::approach(const Model& goal, float amount) {
  // The GPU finds each frame's exposure. This one only says where to look.
  exposure = goal.exposure;
  for (float Model::*number :
       {&Model::inset, &Model::saturation, &Model::vignette, &Model::shade, &Model::noise, &Model::spread})
    this->*number += (goal.*number - this->*number) * amount;
  for (size_t knot = 0; knot < ToneCurve::kKnots; ++knot) {
    for (size_t channel = 0; channel < 4; ++channel) {
      curve[knot][channel] += (goal.curve[knot][channel] - curve[knot][channel]) * amount;
      gains[knot][channel] += (goal.gains[knot][channel] - gains[knot][channel]) * amount;
    }
  }
}

}  // namespace hdrlift
