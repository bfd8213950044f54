#pragma once

#include "core/render/expand/scene/curve.hpp"
#include "core/render/expand/scene/samples.hpp"

/// Learns how a game turns its scene buffer into the frame. Pure functions of samples.
namespace hdrlift {

/// What a game does around its curve. The defaults are nothing.
struct Look {
  /// How far colours are moved toward grey before the curve, as ACES and AgX do.
  float inset = 0;
  /// Of the signal, after the curve.
  float saturation = 1;
  /// Stops for each unit of Sample::outwardness, which grows by 1 from the middle of the frame to a corner.
  float vignette = 0;
  /// A vignette after the curve: the part of the signal that a corner loses.
  float shade = 0;
};

/// frame = shade * saturation(curves(exposure + vignette + log2(inset(buffer))))
struct SceneModel {
  std::array<ToneCurve, 3> curves;
  Look look;
  /// In stops.
  float exposure = 0;
  /// As signal: by how much a pixel may differ from the prediction through rounding and grain, and by how
  /// much three in four do.
  float noise = 0;
  float spread = 0;
  /// The share of the frame's variation that it accounts for, by absolute error. Nothing when the frame is
  /// too plain to tell.
  std::optional<float> explains;

  /// The buffer's value at which the curve reaches 30% of white.
  float pivot() const;
};

/// A quick fit of the curves alone, to compare candidates by.
SceneModel sketch_model(const Uncovered& seen, const Look& look = {});
/// The whole fit, for a candidate that has been chosen.
SceneModel fit_model(const Uncovered& seen);
/// Takes in a later survey of the same candidate. `round` picks the part of the look that is tried anew.
void refine_model(SceneModel& model, const Uncovered& seen, uint32_t round);

}  // namespace hdrlift
