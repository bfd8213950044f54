#pragma once

#include "core/color/transfer.hpp"
#include "core/render/scene/curve.hpp"

namespace hdrlift {

/// What a native HDR port would make of a game's curves: it keeps them up to 30% of white, and goes on from
/// there in a straight line. The three channels share one shape, so that what was learned wrongly of one
/// cannot tint a sky.
struct Port {
  Port(const std::array<ToneCurve, 3>& curves, SdrTransfer transfer);

  /// The shared curve, as a part of the signal at which each channel ends.
  ToneCurve::Table shape{};
  /// At each knot, how much brighter the port is than the game: along `shape`, and along each channel's own
  /// curve. Never below 1, and never falling.
  ToneCurve::Table shape_gains{};
  std::array<ToneCurve::Table, 3> gains{};
};

}  // namespace hdrlift
