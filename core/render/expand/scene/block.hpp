#pragma once

#include "core/render/expand/scene/model.hpp"
#include "core/render/expand/scene/port.hpp"
#include "spirv/interface.h"

namespace hdrlift {

/// What the shaders are told of a model.
struct Learned {
  Learned() = default;
  explicit Learned(const SceneModel& model);

  /// Goes up to `amount` of the way to `goal`, so that learning does not show as steps.
  void approach(const Learned& goal, float amount);
  /// The block's `share` must be set.
  void write_to(glsl::Scene& block) const;

  /// The GPU finds each frame's exposure on green's curve. This exposure only says where to look.
  ToneCurve::Table green{};
  float exposure = 0;
  Look look;
  float noise = 0;
  float spread = 0;
  Port port;
};

}  // namespace hdrlift
