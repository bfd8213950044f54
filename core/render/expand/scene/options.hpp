#pragma once

#include <string>

namespace hdrlift {

/// What a plan tells the SceneReader.
struct SceneOptions {
  bool method_allows = true;
  bool reads = false;
  /// The best candidate is shown or captured, so it is opened even while its light is not used.
  bool shows_leader = false;
  /// As expand.scene_pin and expand.scene_exclude have them.
  std::string pin;
  std::string exclude;

  bool operator==(const SceneOptions&) const = default;
};

}  // namespace hdrlift
