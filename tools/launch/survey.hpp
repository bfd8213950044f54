#pragma once

#include "tools/launch/script.hpp"
#include "tools/launch/traits.hpp"

namespace hdrlift {

struct Survey {
  GameTraits traits;
  /// The game's own program, behind wrappers and start scripts, as the layer will know it. Empty when it was
  /// not found.
  std::string program;
  bool behind_script = false;
};

/// Finds the game in a command line and judges it by its files, in the caller's environment. It runs nothing,
/// and what it cannot read stays unknown.
Survey survey_command(const Words& command);

}  // namespace hdrlift
