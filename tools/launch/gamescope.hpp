#pragma once

#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "tools/desktop/desktop.hpp"

/// Whether gamescope, in a window on this desktop, would give HDR, and the options for that.
namespace hdrlift {

struct Gamescope {
  /// Empty when it is not installed.
  Path program;
  /// Why it gives no HDR here and what to do, in whole sentences. Empty when it does.
  std::string obstacle;
};

/// It runs `gamescope --version` on the one kind of desktop where the version matters.
Gamescope find_gamescope(const Desktop& desktop);

/// Up to the "--" before the game: full screen, at the size and rate of the first monitor in HDR mode.
std::vector<std::string> gamescope_command(const Path& program, const Desktop& desktop,
                                           std::string_view more_options);

}  // namespace hdrlift
