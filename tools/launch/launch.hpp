#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/settings/value.hpp"

namespace hdrlift {

/// How `hdrlift run` is to start a game.
struct Launch {
  std::vector<std::string> command;
  std::vector<Assignment> assignments;
  /// Whether to ask SDL and Proton for Wayland windows.
  bool wayland = false;
  bool zink = false;
};

/// The variables to set, given the caller's environment. A choice that the user has made there stays.
std::map<std::string, std::string> launch_environment(const Launch& launch);

}  // namespace hdrlift
