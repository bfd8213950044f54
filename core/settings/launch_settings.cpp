#include "core/base/text.hpp"
#include "core/settings/section.hpp"

namespace hdrlift {
namespace {

/// After a lone "--", gamescope would take the remaining options for the game.
bool are_gamescope_options(std::string_view text) {
  return trim(text).starts_with('-') && std::ranges::count(split(text, ' '), "--") == 0;
}

}  // namespace

void add_launch_keys(std::vector<Key>& table) {
  using S = LaunchSettings;
  Section launch(table, "launch", &Settings::launch);
  launch.choice(
      "wayland", &S::wayland, {"auto", "always", "never"},
      "Whether `hdrlift run` asks the game for a Wayland window. With auto it does when the game is "
      "known to manage one, and a monitor can show HDR.");
  launch.choice("gamescope", &S::gamescope, {"auto", "always", "never"},
                "Whether `hdrlift run` starts the game in gamescope. With auto it does when nothing else "
                "would give HDR.");
  launch.text("gamescope_options", &S::gamescope_options, "options with spaces between them, and no lone --",
              are_gamescope_options, "--force-grab-cursor",
              "More options for that gamescope. They come after those of hdrlift, and so win.");
  launch.flag("zink", &S::zink,
              "Has `hdrlift run` send an OpenGL game through Zink, which turns it into Vulkan.");
}

}  // namespace hdrlift
