#pragma once

#include <functional>

#include "core/settings/launch_settings.hpp"
#include "tools/launch/gamescope.hpp"
#include "tools/launch/traits.hpp"

namespace hdrlift {

/// How a game's window gets to the screen.
struct Route {
  enum class Kind { wayland, gamescope, untouched };

  Kind kind = Kind::untouched;
  /// For people, in lower case and with no full stop.
  std::string reason;
  /// The gamescope to start. Empty when none is needed, or one is there already.
  Path gamescope;
  /// Whether the user is told the reason unasked, because there is something to do about it.
  bool needs_saying = false;

  /// As in HDRLIFT_ROUTE.
  const char* name() const;
};

struct Surroundings {
  bool in_gamescope = false;
  bool has_hdr = false;
  /// No monitor is in HDR mode, but the compositor may turn it on for a Wayland window.
  bool has_hdr_on_demand = false;
  /// Why this game needs no HDR window, if it does not.
  std::string not_wanted;
  /// Called only when the answer matters.
  std::function<Gamescope()> find_gamescope;
};

/// `wishes.zink` is also true when the user has set up Zink by hand.
Route choose_route(const LaunchSettings& wishes, const GameTraits& game, const Surroundings& around);

}  // namespace hdrlift
