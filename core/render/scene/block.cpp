#include "core/render/scene/block.hpp"

#include <algorithm>
#include <cmath>

#include "core/render/cells.hpp"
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

void SceneBlock::derive(Extent frame) {
  const auto weights = [](float own) {
    const float rest = 1 - own;
    return std::array{luminance_of({rest, 0, 0}), luminance_of({0, rest, 0}), luminance_of({0, 0, rest}),
                      own};
  };
  inset = weights(1 - model.inset);
  saturation = weights(model.saturation);
  desaturation = weights(1 / model.saturation);
  const auto& last = model.curve.back();
  const float grey = luminance_of({last[0], last[1], last[2]});
  for (size_t channel = 0; channel < 3; ++channel)
    top[channel] = std::clamp(std::lerp(grey, last[channel], model.saturation), 0.0F, 1.0F);

  const CellGrid grid = cell_grid(frame);
  const std::array<float, 2> pixel_to_cells = grid.pixel_to_cells();
  pixel_to_frame = {1 / static_cast<float>(frame.width), 1 / static_cast<float>(frame.height)};
  cells_to_frame = {pixel_to_frame[0] / pixel_to_cells[0], pixel_to_frame[1] / pixel_to_cells[1]};
  sample_step = static_cast<float>(grid.step);
}

}  // namespace hdrlift
