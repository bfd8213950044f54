#pragma once

#include <string>

#include "core/settings/key.hpp"

namespace hdrlift {

enum class When { automatic, always, never };

/// [launch]: how `hdrlift run` starts a game. The layer reads none of it.
struct LaunchSettings {
  When wayland = When::automatic;
  When gamescope = When::automatic;
  std::string gamescope_options;
  bool zink = false;

  bool operator==(const LaunchSettings&) const = default;
};

void add_launch_keys(std::vector<Key>& table);

}  // namespace hdrlift
