#include "core/render/scene/block.hpp"

namespace hdrlift {

SceneBlock::Model::Model(const SceneModel& model, SdrTransfer transfer)
    : exposure(model.exposure),
      inset(model.look.inset),
      saturation(model.look.saturation),
      vignette(model.look.vignette),
      noise(model.noise),
      spread(model.spread) {
  const auto top = [&](size_t channel) {
    return sdr_decode(transfer, model.curves[channel].signals().back());
  };
  const double highest = std::max({top(0), top(1), top(2), 1e-6});
  for (size_t channel = 0; channel < 3; ++channel) {
    const ToneCurve::Table channel_gains =
        model.curves[channel].gains(transfer, std::max(top(channel) / highest, 0.5));
    for (size_t knot = 0; knot < ToneCurve::kKnots; ++knot) {
      curve[knot][channel] = model.curves[channel].signals()[knot];
      gains[knot][channel] = channel_gains[knot];
    }
  }
}

void SceneBlock::Model::approach(const Model& goal, float amount) {
  // The GPU finds each frame's exposure. This one only says where to look.
  exposure = goal.exposure;
  for (float Model::*number :
       {&Model::inset, &Model::saturation, &Model::vignette, &Model::noise, &Model::spread})
    this->*number += (goal.*number - this->*number) * amount;
  for (size_t knot = 0; knot < ToneCurve::kKnots; ++knot) {
    for (size_t channel = 0; channel < 3; ++channel) {
      curve[knot][channel] += (goal.curve[knot][channel] - curve[knot][channel]) * amount;
      gains[knot][channel] += (goal.gains[knot][channel] - gains[knot][channel]) * amount;
    }
  }
}

}  // namespace hdrlift
