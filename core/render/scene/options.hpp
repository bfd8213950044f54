#pragma once

#include <string>

#include "core/color/transfer.hpp"

namespace hdrlift {

/// What a plan tells the SceneReader.
struct SceneOptions {
  bool method_allows = true;
  bool reads = false;
  /// The best candidate is shown or captured, so it is opened even while its light is not used.
  bool shows_leader = false;
  /// The settings use the guess even while the light is read: for the HUD, or for what is not explained.
  bool needs_guess = false;
  SdrTransfer transfer = SdrTransfer::gamma22;
  /// As expand.scene_pin and expand.scene_exclude have them.
  std::string pin;
  std::string exclude;

  bool operator==(const SceneOptions&) const = default;
};

}  // namespace hdrlift
