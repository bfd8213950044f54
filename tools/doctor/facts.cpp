#include "tools/doctor/facts.hpp"

#include <sys/utsname.h>
#include <unistd.h>
#include <vulkan/vulkan_core.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/settings/locations.hpp"
#include "tools/launch/files.hpp"

namespace hdrlift {
namespace {

using Lines = std::vector<std::string>;

std::string system_name() {
  std::string name = "unknown";
  for (const std::string& line : split(start_of("/etc/os-release", 1 << 16), '\n')) {
    if (line.starts_with("PRETTY_NAME=")) name = line.substr(line.find('=') + 1);
  }
  std::erase(name, '"');
  utsname kernel{};
  uname(&kernel);
  const bool in_flatpak = access("/.flatpak-info", F_OK) == 0;
  const bool in_steams = access("/run/pressure-vessel", F_OK) == 0;
  return strf("{}, Linux {} {}{}{}", name, kernel.release, kernel.machine, in_flatpak ? ", in Flatpak" : "",
              in_steams ? ", in Steam's container" : "");
}

std::string desktop_name(const Desktop& desktop) {
  Lines parts{environment("XDG_CURRENT_DESKTOP").value_or("no name"),
              desktop.wayland ? "Wayland" : "no Wayland"};
  for (const auto& [interface, number] : desktop.globals) {
    if (interface.find("color_manage") != std::string::npos)
      parts.push_back(strf("{} {}", interface, number));
  }
  return join(parts, ", ");
}

std::string loader_version() {
  uint32_t number = VK_API_VERSION_1_0;
  vkEnumerateInstanceVersion(&number);
  return strf("{}.{}.{}", VK_API_VERSION_MAJOR(number), VK_API_VERSION_MINOR(number),
              VK_API_VERSION_PATCH(number));
}

std::string describe_monitor(const DesktopDisplay& one) {
  if (!one.hdr()) return one.title() + ": SDR";
  const Display& display = one.detected.display;
  return strf("{}: peak {:.0f} ({}), white {:.0f} ({})", one.title(), display.peak_nits,
              one.detected.sources.peak, display.white_nits, one.detected.sources.white);
}

Lines describe_games(const std::vector<RunningGame>& games) {
  Lines lines;
  for (const RunningGame& game : games) {
    for (const WindowStatus& window : game.status.windows) {
      lines.push_back(strf("{}: {}, {}x{} {} -> {}{}{}", game.status.game.executable, window.mode,
                           window.size.width, window.size.height, window.game_format, window.output_format,
                           window.reason.empty() ? "" : ": ", window.reason));
    }
  }
  return lines;
}

/// Only those that bear on hdrlift: others may hold secrets.
Lines variables() {
  constexpr std::string_view kStarts[] = {
      "HDRLIFT",           "VK_",          "SDL_VIDEO",        "PROTON_ENABLE_",
      "PROTON_USE_",       "DXVK_HDR",     "ENABLE_GAMESCOPE", "DISABLE_GAMESCOPE",
      "GAMESCOPE_WAYLAND", "MESA_LOADER_", "GALLIUM_DRIVER",   "WAYLAND_DISPLAY=",
      "DISPLAY="};
  Lines lines;
  for (char** entry = environ; *entry; ++entry) {
    const std::string_view text = *entry;
    if (std::ranges::any_of(kStarts, [&](std::string_view start) { return text.starts_with(start); }))
      lines.emplace_back(text);
  }
  std::ranges::sort(lines);
  return lines;
}

}  // namespace

Facts facts_for_report(const Examined& examined) {
  Lines monitors;
  std::ranges::transform(examined.displays, std::back_inserter(monitors), describe_monitor);
  Lines drivers;
  std::ranges::transform(examined.drivers, std::back_inserter(drivers),
                         [](const Driver& driver) { return driver.device + ", " + driver.description; });
  Lines layers;
  for (const Manifest& layer : examined.layers) {
    if (layer.active || layer.is_hdrlift() || layer.is_gamescope())
      layers.push_back(strf("{} in {}", layer.name, layer.file.parent_path().string()));
  }
  return {{"hdrlift", {strf("{} in {}", version(), install_prefix().string())}},
          {"system", {system_name()}},
          {"desktop", {desktop_name(examined.desktop)}},
          {"monitor", monitors},
          {"driver", drivers},
          {"loader", {loader_version()}},
          {"layer", layers},
          {"gamescope", {find_in_path("gamescope").value_or("not installed")}},
          {"variable", variables()},
          {"game", describe_games(examined.games)}};
}

std::string without_home(std::string text) {
  const std::string home = (expand_home("~") / "").lexically_normal();
  if (home.size() <= 1) return text;
  for (size_t at = 0; (at = text.find(home, at)) != std::string::npos;) text.replace(at, home.size(), "~/");
  return text;
}

}  // namespace hdrlift
