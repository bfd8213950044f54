#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hdrlift {

/// The names by which a game's file is found. Each is safe to use as a file name and to print.
struct GameIdentity {
  std::optional<std::string> profile;  ///< HDRLIFT_PROFILE.
  std::optional<std::string> steam_app_id;
  std::string executable;  ///< Under Wine, the Windows program.
};

/// The calling process as a game.
GameIdentity identify_game();
/// The game that runs the file `program` with this command line, in the caller's environment.
GameIdentity identify_game(std::string_view program, const std::vector<std::string>& command_line);
/// No program, but the caller's HDRLIFT_PROFILE.
GameIdentity identify_profile();

/// The name with `_` for all that could leave a folder, hide a file, end a quotation or drive a terminal.
std::string safe_name(std::string_view name);

/// Whether this is a launcher, a part of Steam or Wine, a compositor or hdrlift itself. They inherit a game's
/// environment, but only a file with their own name turns hdrlift on for them.
bool is_left_alone(const GameIdentity& game);

/// The names that the game's file may have, without ".toml", best first.
std::vector<std::string> game_file_names(const GameIdentity& game);

}  // namespace hdrlift
