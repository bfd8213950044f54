#include "tools/cli/games.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/control/socket.hpp"
#include "core/settings/suggest.hpp"
#include "tools/launch/launch.hpp"
#include "tools/launch/processes.hpp"

namespace hdrlift {
namespace {

/// A game in another sandbox has no process id in this one.
int known_pid(const RunningGame& game) {
  return game.pid != 0 ? game.pid : listeners_own_pid(game.address);
}

bool has_name(const RunningGame& game, const std::string& name) {
  std::vector<std::string> names = game_file_names(game.status.game);
  names.push_back(std::to_string(known_pid(game)));
  return std::ranges::count(names, lower(game_called(name).executable), lower) > 0;
}

/// How likely it is that this is the game in front of the user.
int prominence(const RunningGame& game) {
  if (!game.problem.empty()) return 0;
  const bool launcher = is_left_alone(game.status.game) && !game.status.settings.settings.enabled;
  return 1 + (launcher ? 0 : 2) + (game.status.windows.empty() ? 0 : 1);
}

}  // namespace

Option game_option() {
  return {.name = "--game",
          .help = "Chooses among several games, by executable, Steam app id, profile or process id.",
          .value_name = "NAME"};
}

GameIdentity game_called(const std::string& name) {
  GameIdentity game{.executable = identify_game(name, {}).executable};
  if (game.executable.empty()) throw Error("--game needs a name");
  return game;
}

std::vector<RunningGame> matching_games(const Arguments& arguments) {
  std::vector<RunningGame> games = running_games();
  if (const auto name = arguments.value("--game")) {
    std::erase_if(games, [&](const RunningGame& game) { return !has_name(game, *name); });
  }
  return games;
}

std::optional<RunningGame> find_game(const Arguments& arguments) {
  std::vector<RunningGame> games = matching_games(arguments);
  if (games.empty()) return std::nullopt;
  const int best = prominence(std::ranges::max(games, {}, prominence));
  std::erase_if(games, [&](const RunningGame& game) { return prominence(game) < best; });
  if (games.size() > 1) {
    std::vector<std::string> titles;
    std::ranges::transform(games, std::back_inserter(titles), game_title);
    throw Error("several games are running: {}; choose one with --game NAME or --game PID",
                join(titles, ", "));
  }
  if (!games[0].problem.empty()) throw Error("{}: {}", game_title(games[0]), games[0].problem);
  return games[0];
}

RunningGame require_game(const Arguments& arguments) {
  if (auto game = find_game(arguments)) return *std::move(game);
  if (const auto name = arguments.value("--game")) {
    throw Error("no game called {} is running with hdrlift; `hdrlift status` lists them", excerpt(*name));
  }
  throw Error("no game is running with hdrlift; start one with `hdrlift run -- GAME`, or with HDRLIFT=1");
}

std::vector<OpenGlGame> opengl_games(const std::vector<RunningGame>& seen) {
  std::vector<OpenGlGame> games;
  for (const Process& process : own_processes()) {
    if (process.variable("HDRLIFT") != "1" ||
        process.variable("HDRLIFT_GROUP") != environment("HDRLIFT_GROUP"))
      continue;
    const auto listed = std::ranges::find(seen, process.pid, &RunningGame::pid);
    if (listed != seen.end() && !(listed->problem.empty() && listed->status.windows.empty())) continue;
    // A driver is loaded only once a program really uses OpenGL, whereas many are linked with libGL.
    if (!process.has_loaded({"/libGLX_", "/libEGL_", "/libgallium", "_dri.so"})) continue;
    const GameIdentity game = process.identity();
    if (is_left_alone(game) || process.variable("HDRLIFT_DISABLE")) continue;
    const bool has_zink = process.variable("MESA_LOADER_DRIVER_OVERRIDE") == "zink";
    if (has_zink && listed != seen.end()) continue;
    games.push_back({process.pid, game.executable, has_zink});
  }
  return games;
}

std::string OpenGlGame::advice() const {
  if (asked_for_zink)
    return "Zink was asked for, but did not start. Install Mesa's OpenGL drivers, which include it.";
  return strf(
      "Start it with `hdrlift run --zink`, or run `hdrlift set --save --game {} launch.zink=true` once.",
      shell_word(executable));
}

std::string game_title(const RunningGame& game) {
  return strf("{} (pid {}{})", game.status.game.executable, known_pid(game),
              game.pid == 0 ? " in its own sandbox" : "");
}

std::string reached_in_words(const Reached& reached, double white_nits) {
  // Less than this much above white cannot be told from it.
  constexpr double kAboveWhite = 1.02;
  return strf(
      "a peak of {:.0f} nits and a mean of {:.0f}{}", reached.peak_nits, reached.mean_nits,
      reached.peak_nits > kAboveWhite * white_nits ? "" : "; nothing in this picture is brighter than white");
}

}  // namespace hdrlift
