#pragma once

#include <string>
#include <vector>

/// Starts gamescope beside the game, and not as its parent. gamescope would hide the game's exit status, take
/// the signals that are meant for it, and load Steam's overlay into itself.
///
/// gamescope's child is another `hdrlift run`, the keeper. It hands its variables to the first one, which
/// then becomes the game, and it lives as long as the game does, and so gamescope does too.
namespace hdrlift {

/// Runs `command`, in which gamescope starts the keeper, and gives the caller the variables of a program
/// inside. Throws Error, with nothing left running and nothing changed, when gamescope does not come up.
void enter_gamescope(const std::vector<std::string>& command);

bool is_keeper();
/// Returns once the game, and whatever it has left running, has ended.
void keep_gamescope();

}  // namespace hdrlift
