#include "layer/swapchain/reasons.hpp"

#include <algorithm>

namespace hdrlift::layer {
namespace {

std::string why_not_in_gamescope(const Situation& situation, const std::optional<CompositorReport>& report) {
  if (situation.gamescope == Gamescope::layer_above) {
    return "gamescope's Vulkan layer comes before hdrlift, and hides HDR from it. " +
           std::string(situation.launch == Launch::by_hand
                           ? "Start the game with `hdrlift run`, which orders the two."
                           : "Run `hdrlift doctor` to see how to order the two.");
  }
  if (situation.platform == Platform::wayland)
    return "gamescope has HDR only for X11 windows. Leave out its --expose-wayland, or choose X11 in the "
           "game.";
  if (report && !report->hdr)
    return "gamescope's HDR output is off. It needs --hdr-enabled and a display in HDR mode; in gaming mode, "
           "turn HDR on in Steam's display settings.";
  if (situation.gamescope == Gamescope::layer_missing)
    return "gamescope's Vulkan layer is not loaded, and HDR comes through it. Run `hdrlift doctor` to see "
           "why.";
  return "gamescope offers no HDR for this window. It does so for one that fills its frame with nothing over "
         "it, and that was opened with HDR on.";
}

const char* way_off_xwayland(Launch launch) {
  switch (launch) {
    case Launch::by_hand:
      return "Start the game with `hdrlift run`, which picks Wayland or gamescope for it.";
    case Launch::wayland:
      return "The game was asked to use Wayland, and did not. Add --gamescope to hdrlift's options, or "
             "choose Wayland in the game.";
    case Launch::gamescope:
      return "The game was started in gamescope, but opened outside it. Close its launcher first, if one was "
             "already running.";
    case Launch::untouched: break;
  }
  return "No route to HDR was chosen for this game; hdrlift's option --dry-run says why.";
}

std::string why_not_on_wayland(const Situation& situation) {
  if (!situation.has_color_management)
    return "the compositor has no colour management. Run `hdrlift doctor` to see what it needs.";
  if (!situation.compositor_takes_hdr10)
    return "the compositor does not take HDR10 from games. Run `hdrlift doctor` to see what it needs.";
  const bool has_deep_format = std::ranges::any_of(
      situation.offers, [](const Situation::Offer& offer) { return bits_of(offer.format.format) >= 10; });
  const char* cause = !has_deep_format ? "nor one of 10 bits or more"
                      : situation.color_users
                          ? "and another library may describe its colours"
                          : "and there is no telling whether the game describes its colours";
  return strf("the driver offers no HDR format for this window, {}. {}", cause,
              situation.is_mesa ? "Mesa needs version 25.1 or later." : "Update the driver.");
}

}  // namespace

std::string why_off(const LoadedSettings& loaded) {
  const auto origin = loaded.origins.find("enabled");
  if (origin == loaded.origins.end()) return "hdrlift is switched off.";
  if (origin->second == kLeftAloneOrigin) {
    return strf("this program is on {}. To include it, put `enabled = true` in {}.", origin->second,
                printable(loaded.game_file.string()));
  }
  return strf("hdrlift is switched off by {}. Set `enabled = true` to switch it on.", origin->second);
}

std::string why_no_hdr(const Situation& situation, const std::optional<CompositorReport>& report) {
  if (situation.gamescope != Gamescope::outside && situation.platform != Platform::other)
    return why_not_in_gamescope(situation, report);
  if (report && !report->hdr && report->compositor == Compositor::hyprland)
    return "this monitor is in SDR mode. Hyprland turns HDR on for a full-screen game, with "
           "render:cm_auto_hdr, or always, with `cm = hdr` in the monitor's rule.";
  if (report && !report->hdr)
    return "this monitor is in SDR mode. Turn on HDR in the desktop's display settings.";
  switch (situation.platform) {
    case Platform::xwayland:
      return strf("this window is on XWayland, which has no HDR. {}", way_off_xwayland(situation.launch));
    case Platform::x11:
      return "this window is on X11, which has no HDR. Use a Wayland desktop with HDR turned on, or set "
             "output.simulate for a preview.";
    case Platform::wayland: return why_not_on_wayland(situation);
    case Platform::other: break;
  }
  return "the driver offers no HDR format for this window. Run `hdrlift doctor` to see why.";
}

}  // namespace hdrlift::layer
