#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cstdio>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/settings/loader.hpp"
#include "tools/cli/command.hpp"
#include "tools/desktop/desktop.hpp"
#include "tools/launch/launch.hpp"

namespace hdrlift {
namespace {

/// As a shell has them.
constexpr int kCannotRunStatus = 126;
constexpr int kNotFoundStatus = 127;

bool is_windows_program(const std::string& word) {
  return lower(word).ends_with(".exe");
}

/// Wayland costs some games their overlay or their window's frame, so it is asked for only when it helps.
bool wayland_gives_hdr(const Launch& launch) {
  if (environment("GAMESCOPE_WAYLAND_DISPLAY") || environment("HDRLIFT_DISABLE")) return false;
  GameIdentity game = identify_game(launch.command.front(), launch.command);
  // The first word may be a launcher. The game is then the last Windows program, if any is named.
  for (const std::string& word : launch.command) {
    if (is_windows_program(word)) game = identify_game(word, {});
  }
  if (is_left_alone(game)) game.executable.clear();
  const Settings settings = SettingsLoader(game).load(format_assignments(launch.assignments)).settings;
  if (!settings.enabled || settings.output.simulate) return false;
  return std::ranges::any_of(query_desktop().monitors, &CompositorReport::hdr);
}

/// Sets the NAME=VALUE words that stand before the program, as a shell would, and returns the rest.
std::vector<std::string> after_variables(std::vector<std::string> words) {
  const auto in_name = [](unsigned char letter) { return std::isalnum(letter) || letter == '_'; };
  for (; !words.empty(); words.erase(words.begin())) {
    const std::string& word = words.front();
    const auto end = std::ranges::find_if_not(word, in_name);
    if (end == word.begin() || end == word.end() || *end != '=') return words;
    setenv(std::string(word.begin(), end).c_str(), std::string(end + 1, word.end()).c_str(), 1);
  }
  throw Error("there is no program after the variables; in Steam, end the line with %command%");
}

std::string advice_for_failure(const std::string& program, int code) {
  if (is_windows_program(program)) return "; a Windows program needs Wine or Proton before it";
  if (program == "%command%") return "; only Steam replaces that, so name the game";
  const bool is_here = program.find('/') == std::string::npos && access(program.c_str(), X_OK) == 0;
  if (code == ENOENT && is_here) return "; for the one in this folder, write ./" + program;
  return code == EACCES ? "; is it a program, and marked as one with chmod +x?" : "";
}

int run(const Arguments& arguments) {
  if (arguments.has("--wayland") && arguments.has("--no-wayland")) {
    throw Error("--wayland and --no-wayland contradict each other; give one");
  }
  Launch launch{.command = after_variables(arguments.values("GAME")),
                .assignments = parse_assignments(arguments.values("--set")),
                .zink = arguments.has("--zink")};
  launch.wayland =
      arguments.has("--wayland") || (!arguments.has("--no-wayland") && wayland_gives_hdr(launch));
  if (environment("HDRLIFT_DISABLE")) log::warning("HDRLIFT_DISABLE is set, so the game stays as it is");
  for (const auto& [name, value] : launch_environment(launch)) {
    log::info("setting {}={}", name, value);
    setenv(name.c_str(), value.c_str(), 1);
  }

  // The game takes this process's place, so signals and the exit status need no passing on.
  std::vector<char*> words;
  std::ranges::transform(launch.command, std::back_inserter(words), [](auto& word) { return word.data(); });
  words.push_back(nullptr);
  const std::string& program = launch.command.front();
  // execvp hands a file that the kernel does not know to the shell, which is right only for a script.
  const bool direct = is_windows_program(program) && program.find('/') != std::string::npos;
  (direct ? execv : execvp)(words[0], words.data());

  const int code = errno;
  const std::string message =
      strf("cannot start {}: {}{}", program, system_message(code), advice_for_failure(program, code));
  std::fputs(strf("hdrlift: {}\n", printable(message)).c_str(), stderr);
  return code == ENOENT ? kNotFoundStatus : kCannotRunStatus;
}

}  // namespace

std::vector<Command> run_commands() {
  return {{.name = "run",
           .summary = "Starts a game with hdrlift.",
           .description =
               "It works whether or not hdrlift is installed. When a monitor is in HDR mode it asks "
               "SDL and Proton for Wayland, since X11 has no HDR. Variables that you have set stay. "
               "Signals and the exit status are the game's own.",
           .options = {set_option(),
                       {.name = "--zink",
                        .help = "Sends an OpenGL game through Zink, which turns it into Vulkan."},
                       {.name = "--wayland", .help = "Asks for Wayland even when no monitor is in HDR mode."},
                       {.name = "--no-wayland", .help = "Leaves the choice of Wayland or X11 to the game."},
                       {.name = "GAME",
                        .help = "The program and its arguments, after any NAME=VALUE. In Steam, %command%.",
                        .required = true,
                        .many = true,
                        .verbatim = true}},
           .run = run}};
}

}  // namespace hdrlift
