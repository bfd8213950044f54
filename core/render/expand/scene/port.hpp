#pragma once

#include "core/render/expand/scene/curve.hpp"

namespace hdrlift {

/// What a native HDR port would make of a game's curves: it keeps them up to the pivot, at 30% of white, and
/// goes on from there in a straight line. The three channels share one shape.
/// shaders/expand/scene/compare.glsl has the same sums.
struct Port {
  Port() = default;
  explicit Port(const std::array<ToneCurve, 3>& curves);

  /// The port's light, as a part of the top's, for a channel that is this many stops along its curve.
  float light_at(size_t channel, float stops) const;
  /// The same where the frame alone says that a channel has just clipped.
  float light_at_top() const;
  /// Goes toward `goal` by `amount` at most, and by less where the light would change by over 1.5%.
  void approach(const Port& goal, float amount);

  /// The signal at which each channel ends, and the place of its pivot on its curve.
  std::array<float, 3> tops{1, 1, 1};
  std::array<float, 3> pivot_stops{};
  /// From 0 to 1: the buffer holds gamma-encoded values, which are decoded to get light.
  float encoded = 0;
  /// Of the line: the part by which the port's light grows for each part that the scene's does.
  float steepness = 1;
  /// The light that the port adds, from the frame alone: the weights of powers_of() in
  /// shaders/expand/lift.glsl. None is negative.
  std::array<float, 4> curve{};
};

/// The light of a signal, as the shaders reckon it.
float rough_light(float signal);

}  // namespace hdrlift
