#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/control/client.hpp"
#include "tools/cli/command.hpp"

/// Choosing among running games, for the commands that act on one.
namespace hdrlift {

/// `--game NAME`.
Option game_option();

/// A game that is not running, by its Steam app id, its profile, or its executable's name or path. Throws
/// Error.
GameIdentity game_called(const std::string& name);

/// The running games that `--game` names, or all of them.
std::vector<RunningGame> matching_games(const Arguments& arguments);
/// The one game that is meant, or nothing when none matches. Launchers and programs with no window give way
/// to a game. Throws Error when that leaves several, or one that does not answer.
std::optional<RunningGame> find_game(const Arguments& arguments);
/// As `find_game`, but finding none is an Error too.
RunningGame require_game(const Arguments& arguments);

/// A program that was started with hdrlift, but draws with OpenGL and so does not reach the layer.
struct OpenGlGame {
  static constexpr const char* kCause = "it draws with OpenGL, and hdrlift sees only Vulkan";

  int pid = 0;
  std::string executable;
  bool asked_for_zink = false;

  /// What to do, in whole sentences.
  std::string advice() const;
};

/// `seen` is all that `running_games` lists.
std::vector<OpenGlGame> opengl_games(const std::vector<RunningGame>& seen);

/// "vkcube (pid 123)".
std::string game_title(const RunningGame& game);

/// Such as "a peak of 612 nits and a mean of 48". It also says when nothing is above white.
std::string reached_in_words(const Reached& reached, double white_nits);

}  // namespace hdrlift
