#include "tools/launch/plan.hpp"

#include <algorithm>

#include "core/control/layer_order.hpp"
#include "core/display/gamescope.hpp"
#include "core/settings/loader.hpp"
#include "tools/launch/files.hpp"
#include "tools/launch/launch.hpp"
#include "tools/launch/survey.hpp"

namespace hdrlift {
namespace {

/// The game's file may be named for its program, as for the layer, or for the script that starts it.
Settings settings_for(const LaunchRequest& request, const std::string& program) {
  std::optional<Settings> first;
  for (GameIdentity game :
       {identify_game(program, {}), identify_game(request.command.front(), request.command)}) {
    if (is_left_alone(game)) game.executable.clear();
    const LoadedSettings loaded = SettingsLoader(game).load(format_assignments(request.assignments));
    if (std::ranges::count(loaded.files, loaded.game_file) > 0) return loaded.settings;
    if (!first) first = loaded.settings;
  }
  return first.value_or(Settings());
}

LaunchSettings wishes_of(const LaunchRequest& request, LaunchSettings wishes) {
  if (request.wayland == When::always && wishes.gamescope == When::always) wishes.gamescope = When::automatic;
  wishes.wayland = request.wayland.value_or(wishes.wayland);
  wishes.gamescope = request.gamescope.value_or(wishes.gamescope);
  wishes.zink |= request.zink || has_zink_chosen();
  return wishes;
}

std::string why_not_wanted(const Settings& settings) {
  if (environment("HDRLIFT_DISABLE")) return "HDRLIFT_DISABLE is set";
  if (!settings.enabled) return "enabled is false for this game";
  return settings.output.simulate ? "output.simulate needs no HDR" : "";
}

}  // namespace

LaunchPlan plan_launch(const LaunchRequest& request) {
  const Survey game = survey_command(request.command);
  Settings settings = settings_for(request, game.program);
  // So that one variable shows whether a fault is hdrlift's.
  if (environment("HDRLIFT_DISABLE")) settings.launch = {};
  const Desktop desktop = query_desktop();
  const Surroundings around{
      // A sandbox may have dropped the variable with gamescope's socket.
      .in_gamescope = in_gamescope() || environment("XDG_CURRENT_DESKTOP") == "gamescope",
      .has_hdr = std::ranges::any_of(desktop.monitors, &CompositorReport::hdr),
      .has_hdr_on_demand =
          !desktop.monitors.empty() &&
          std::ranges::any_of(desktop_displays(settings.display, desktop), &DesktopDisplay::hdr_on_demand),
      .not_wanted = why_not_wanted(settings),
      .find_gamescope = [&] { return find_gamescope(desktop); }};

  LaunchPlan plan{.route = choose_route(wishes_of(request, settings.launch), game.traits, around),
                  .command = request.command,
                  .variables = layer_variables(request.assignments)};
  plan.variables[kRouteVariable] = plan.route.name();
  // Inside gamescope the desktop is gamescope, and whoever started that knew the real one.
  if (!around.in_gamescope)
    std::ranges::copy(host_variables(desktop), std::inserter(plan.variables, plan.variables.end()));
  std::ranges::copy(variables_that_put_gamescope_last(), std::inserter(plan.variables, plan.variables.end()));
  if (plan.route.kind == Route::Kind::wayland) plan.variables.merge(wayland_variables(game.traits));
  if (request.zink || settings.launch.zink) plan.variables.merge(zink_variables());

  if (!plan.route.gamescope.empty()) {
    plan.gamescope_command =
        gamescope_command(plan.route.gamescope, desktop, settings.launch.gamescope_options);
    plan.gamescope_command.insert(plan.gamescope_command.end(), {real_path("/proc/self/exe"), "run", "--"});
    std::ranges::copy(request.command, std::back_inserter(plan.gamescope_command));
  }
  return plan;
}

}  // namespace hdrlift
