#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/control/layer_order.hpp"
#include "tools/cli/command.hpp"
#include "tools/launch/launch.hpp"
#include "tools/launch/nested.hpp"
#include "tools/launch/plan.hpp"
#include "tools/launch/wine.hpp"

namespace hdrlift {
namespace {

/// As a shell has them.
constexpr int kCannotRunStatus = 126;
constexpr int kNotFoundStatus = 127;

/// Sets the NAME=VALUE words that stand before the program, as a shell would, and returns the rest.
std::vector<std::string> after_variables(std::vector<std::string> words) {
  for (; !words.empty(); words.erase(words.begin())) {
    const std::string& word = words.front();
    if (!is_assignment(word)) return words;
    set_variables({{word.substr(0, word.find('=')), word.substr(word.find('=') + 1)}});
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

/// Nothing when neither flag is given.
std::optional<When> wish(const Arguments& arguments, const std::string& name) {
  const bool yes = arguments.has("--" + name);
  const bool no = arguments.has("--no-" + name);
  if (yes && no) throw Error("--{0} and --no-{0} contradict each other; give one", name);
  return yes ? When::always : no ? std::optional(When::never) : std::nullopt;
}

LaunchRequest read_request(const Arguments& arguments) {
  LaunchRequest request{.command = after_variables(arguments.values("GAME")),
                        .assignments = parse_assignments(arguments.values("--set")),
                        .wayland = wish(arguments, "wayland"),
                        .gamescope = wish(arguments, "gamescope"),
                        .zink = arguments.has("--zink")};
  if (request.wayland == When::always && request.gamescope == When::always) {
    throw Error(
        "--wayland and --gamescope contradict each other, since gamescope's games are on X11; give one");
  }
  return request;
}

void print_plan(const LaunchPlan& plan) {
  const auto row = [](std::string_view label, const std::string& text) {
    print(strf("{:<11}{}\n", label, printable(text)));
  };
  row("route", plan.route.name());
  row("reason", plan.route.reason);
  Words words;
  std::ranges::transform(plan.gamescope_command.empty() ? plan.command : plan.gamescope_command,
                         std::back_inserter(words), shell_word);
  row("command", join(words, " "));
  std::string_view label = "variables";
  for (const auto& [name, value] : plan.variables) {
    row(std::exchange(label, ""), value ? strf("{}={}", name, shell_word(*value)) : "unset " + name);
  }
}

/// A gamescope that does not come up must not cost the user the game.
void follow_route(LaunchPlan& plan) {
  if (plan.route.needs_saying) {
    log::warning("{}", plan.route.reason);
  } else {
    log::info("route {}: {}", plan.route.name(), plan.route.reason);
  }
  if (plan.gamescope_command.empty()) return;
  try {
    enter_gamescope(plan.gamescope_command);
  } catch (const Error& error) {
    log::warning(
        "starting the game as it is, because gamescope failed: {}. To skip this try, add --no-gamescope.",
        error.what());
    plan.variables[kRouteVariable] = Route().name();
    return;
  }
  for (const auto& [name, value] : variables_that_put_gamescope_last()) plan.variables[name] = value;
}

int run(const Arguments& arguments) {
  if (is_keeper()) {
    keep_gamescope();
    return 0;
  }
  LaunchPlan plan = plan_launch(read_request(arguments));
  if (arguments.has("--dry-run")) {
    print_plan(plan);
    return 0;
  }
  if (environment("HDRLIFT_DISABLE")) log::warning("HDRLIFT_DISABLE is set, so the game stays as it is");
  follow_route(plan);
  for (const auto& [name, value] : plan.variables) log::info("setting {}={}", name, value.value_or(""));
  set_variables(plan.variables);

  // The game takes this process's place, so signals and the exit status need no passing on.
  const std::vector<char*> words = argument_list(plan.command);
  const std::string& program = plan.command.front();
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
  return {
      {.name = "run",
       .summary = "Starts a game with hdrlift.",
       .description =
           "It works whether or not hdrlift is installed. X11 has no HDR, so when a monitor is in HDR mode "
           "it picks a route: Wayland if the game's files show that it can manage that, else gamescope if "
           "that gives HDR here, else the game as it is. Variables that you have set stay. Signals and the "
           "exit status are the game's own.",
       .options =
           {set_option(),
            {.name = "--zink", .help = "Sends an OpenGL game through Zink, which turns it into Vulkan."},
            {.name = "--wayland",
             .help = "Asks for Wayland even when no monitor is in HDR mode, or the game is not known to "
                     "manage it."},
            {.name = "--no-wayland", .help = "Leaves the choice of Wayland or X11 to the game."},
            {.name = "--gamescope", .help = "Starts the game in gamescope, unless it is in one already."},
            {.name = "--no-gamescope", .help = "Never starts gamescope."},
            {.name = "--dry-run",
             .help = "Prints the route, its reason, the command and the variables, and starts nothing."},
            {.name = "GAME",
             .help = "The program and its arguments, after any NAME=VALUE. In Steam, %command%.",
             .required = true,
             .many = true,
             .verbatim = true}},
       .run = run}};
}

}  // namespace hdrlift
