#pragma once

#include "core/color/transfer.hpp"
#include "core/render/scene/model.hpp"
#include "core/render/scene/placement.hpp"

namespace hdrlift {

/// The block Scene of shaders/scene/common.glsl.
struct SceneBlock {
  using Table = std::array<std::array<float, 4>, ToneCurve::kKnots>;

  /// The part that is learned.
  struct Model {
    float exposure = 0, inset = 0, saturation = 1, vignette = 0, shade = 0, noise = 0, spread = 0;
    alignas(16) Table curve{};
    Table gains{};

    Model() = default;
    Model(const SceneModel& model, SdrTransfer transfer);
    /// Goes `amount` of the way to `goal`, so that learning does not show as steps.
    void approach(const Model& goal, float amount);
  };

  Placement leader{};
  std::array<Placement, kMostTrials> trials{};
  uint32_t trial_count = 0, seed = 0, present = 0;
  float share = 0;
  std::array<float, 2> cells_to_frame{};
  float sample_step = 1;
  uint32_t guessless = 0, asks = 0;
  alignas(16) std::array<float, 4> inset{};
  std::array<float, 4> saturation{}, desaturation{}, top{};
  std::array<float, 2> pixel_to_frame{};
  Model model;

  /// Works out what follows from `model` and the frame's size, so that no pixel has to.
  void derive(Extent frame);
};
static_assert(offsetof(SceneBlock, model) == 1008 - 256);

}  // namespace hdrlift
