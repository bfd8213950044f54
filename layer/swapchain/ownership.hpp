#pragma once

#include "layer/swapchain/decision.hpp"

/// Who tells a Wayland compositor what a window's colours mean. Only one may: a second colour surface ends
/// the game's connection. So wherever the game may have one, or may be about to make one, the driver and the
/// layer must not. These are pure functions.
namespace hdrlift::layer {

struct Ownership {
  /// What the frames hold, if that is certain.
  std::optional<Source> source;
  /// Wine has described the frames as HDR. They may be tone mapped, but must keep their encoding.
  bool stays_with_wine = false;
  /// Why the window must be left alone. Empty when it need not.
  std::string obstacle;
};

Ownership find_ownership(const Situation& situation);

/// Whether the layer may make a colour surface of its own, because the driver knows none and nobody has one.
bool layer_may_describe(const Situation& situation);

}  // namespace hdrlift::layer
