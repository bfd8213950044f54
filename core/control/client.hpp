#pragma once

#include <string>
#include <vector>

#include "core/control/protocol.hpp"

/// The command's end of the control socket. Each call waits a few seconds at most for the game, and throws
/// Error when it refuses, has ended or does not answer.
namespace hdrlift {

/// The user's own running games, by process id. A game that does not answer is listed with its problem.
std::vector<RunningGame> running_games();

/// As Game::set and Game::unset. Both bring `game.status` up to date.
void set_in(RunningGame& game, const std::vector<std::string>& assignments);
void unset_in(RunningGame& game, const std::vector<std::string>& keys);
/// Has the game write these to its own file, since a sandbox may give it another home than the command's.
void save_in(const RunningGame& game, const std::vector<std::string>& assignments);
/// The game's next frame. With a `longest_side`, the game first has it `thinned`.
Capture capture_from(const RunningGame& game, uint32_t longest_side = 0);

}  // namespace hdrlift
