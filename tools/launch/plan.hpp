#pragma once

#include "core/settings/value.hpp"
#include "tools/launch/route.hpp"
#include "tools/launch/script.hpp"

namespace hdrlift {

/// Tells the layer the route, so that its advice fits.
inline constexpr const char* kRouteVariable = "HDRLIFT_ROUTE";

/// What the user has typed. A flag that is given wins over the keys of [launch].
struct LaunchRequest {
  Words command;
  std::vector<Assignment> assignments;
  std::optional<When> wayland, gamescope;
  bool zink = false;
};

struct LaunchPlan {
  Route route;
  Words command;
  /// For `enter_gamescope`. Empty when none is to be started.
  Words gamescope_command;
  /// For the game.
  Variables variables;
};

/// Looks at the game's files, the settings and the desktop, and changes nothing.
LaunchPlan plan_launch(const LaunchRequest& request);

}  // namespace hdrlift
