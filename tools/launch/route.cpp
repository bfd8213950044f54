#include "tools/launch/route.hpp"

#include "core/base/text.hpp"

namespace hdrlift {
namespace {

using enum Route::Kind;

Route advice(std::string reason) {
  return {.reason = std::move(reason), .needs_saying = true};
}

Route through_gamescope(const GameTraits& game, const Gamescope& found, bool allowed) {
  if (!allowed) return {untouched, game.evidence + ", and gamescope is turned off"};
  if (found.obstacle.empty()) return {gamescope, game.evidence, found.program};
  return advice(
      strf("starting the game as it is: {}, and on X11 it stays in SDR. {}", game.evidence, found.obstacle));
}

}  // namespace

const char* Route::name() const {
  return kind == wayland ? "wayland" : kind == Kind::gamescope ? "gamescope" : "untouched";
}

Route choose_route(const LaunchSettings& wishes, const GameTraits& game, const Surroundings& around) {
  if (game.kind == GameTraits::Kind::gamescope) return {gamescope, "the command starts gamescope itself"};
  if (wishes.wayland == When::always && wishes.gamescope != When::always)
    return {wayland, "it was asked for"};
  const bool misses_the_layer = game.opengl_only && !wishes.zink && around.not_wanted.empty();
  const std::string zink_advice =
      "this game seems to draw with OpenGL, which hdrlift cannot see; add --zink, or set launch.zink = true "
      "in its file";
  if (around.in_gamescope) {
    return {gamescope, misses_the_layer ? zink_advice : "gamescope is running already", {}, misses_the_layer};
  }
  if (wishes.gamescope == When::always) {
    const Gamescope found = around.find_gamescope();
    if (found.program.empty())
      return advice("starting the game as it is: gamescope was asked for, but is not installed");
    if (found.obstacle.empty()) return {gamescope, "it was asked for", found.program};
    return {gamescope, "starting gamescope as asked, but expect SDR. " + found.obstacle, found.program, true};
  }

  if (!around.not_wanted.empty()) return {untouched, around.not_wanted};
  if (misses_the_layer) return advice(zink_advice);
  if (wishes.wayland == When::never) return {untouched, "the choice of Wayland or X11 is left to the game"};
  // Wayland costs some games their overlay or their window's frame, so it is asked for only when it helps.
  if (!around.has_hdr && !around.has_hdr_on_demand) return {untouched, "no monitor is in HDR mode"};
  if (game.kind == GameTraits::Kind::launcher) {
    return advice(
        game.evidence +
        ", so their route cannot be chosen here; put `hdrlift run --` before the game's own command");
  }
  if (game.wayland != GameTraits::Wayland::not_known) return {wayland, game.evidence};
  const bool allowed = wishes.gamescope != When::never;
  return through_gamescope(game, allowed ? around.find_gamescope() : Gamescope{}, allowed);
}

}  // namespace hdrlift
