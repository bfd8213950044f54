#include "tools/launch/gamescope.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>

#include "core/base/text.hpp"
#include "core/control/manifests.hpp"
#include "protocols/color-management-v1.h"
#include "tools/launch/files.hpp"
#include "tools/launch/launch.hpp"

namespace hdrlift {
namespace {

using Version = std::array<int, 3>;

/// Earlier ones also want the sRGB curve, which the protocol has since deprecated and KWin 6.7 has dropped.
constexpr Version kFirstWithoutSrgb{3, 16, 25};

/// What gamescope's Wayland backend asks of its host before it offers HDR, in CWaylandBackend::Init.
bool has_what_gamescope_needs(const ColorAbilities& color) {
  const std::set<uint32_t> features{WP_COLOR_MANAGER_V1_FEATURE_PARAMETRIC,
                                    WP_COLOR_MANAGER_V1_FEATURE_SET_PRIMARIES,
                                    WP_COLOR_MANAGER_V1_FEATURE_SET_LUMINANCES,
                                    WP_COLOR_MANAGER_V1_FEATURE_SET_MASTERING_DISPLAY_PRIMARIES,
                                    WP_COLOR_MANAGER_V1_FEATURE_EXTENDED_TARGET_VOLUME,
                                    WP_COLOR_MANAGER_V1_FEATURE_WINDOWS_SCRGB};
  return std::ranges::includes(color.features, features) && color.takes_hdr10() &&
         color.primaries.contains(WP_COLOR_MANAGER_V1_PRIMARIES_SRGB);
}

/// All zero when it does not say.
Version version_of(const Path& program) {
  const std::string command =
      strf("env -u LD_PRELOAD timeout 5 {} --version 2>&1 </dev/null", shell_word(program));
  // NOLINTNEXTLINE(bugprone-command-processor): the one word from outside is quoted
  const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "re"), pclose);
  std::string text(4096, '\0');
  text.resize(output ? std::fread(text.data(), 1, text.size(), output.get()) : 0);
  Version version{};
  if (const size_t at = text.find("version "); at != std::string::npos) {
    // NOLINTNEXTLINE(bugprone-unchecked-string-to-number-conversion): what is not read stays zero
    std::sscanf(&text[at], "version %4d.%4d.%4d", version.data(), &version[1], &version[2]);
  }
  return version;
}

Path find_program() {
  if (const auto found = find_in_path("gamescope")) return *found;
  // Flatpak's extension is not in every application's PATH.
  const Path extension = "/usr/lib/extensions/vulkan/gamescope/bin/gamescope";
  return start_of(extension, 1).empty() ? Path() : extension;
}

std::string find_obstacle(const Path& program, const Desktop& desktop) {
  if (!std::ranges::any_of(desktop.monitors, &CompositorReport::hdr))
    return "gamescope has HDR only while the monitor is in HDR mode.";
  // With this older protocol on offer, gamescope skips its other checks.
  const bool has_frog = desktop.globals.contains("frog_color_management_factory_v1");
  if (!has_frog && !has_what_gamescope_needs(desktop.color)) {
    return "gamescope has no HDR on this compositor, so use the game's own Wayland option, or install "
           "GE-Proton "
           "for a Windows game.";
  }
  const bool needs_recent =
      !has_frog && !desktop.color.transfers.contains(WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_SRGB);
  if (needs_recent && (program.empty() || version_of(program) < kFirstWithoutSrgb)) {
    return strf("Install gamescope {}.{}.{} or later, which gives X11 games HDR here.", kFirstWithoutSrgb[0],
                kFirstWithoutSrgb[1], kFirstWithoutSrgb[2]);
  }
  if (program.empty()) return "Install gamescope, which gives X11 games HDR.";
  if (std::ranges::none_of(read_manifests(implicit_layer_folders()), &Manifest::is_gamescope))
    return "Install gamescope's Vulkan layer (VK_LAYER_FROG_gamescope_wsi), without which it has no HDR.";
  return {};
}

const MonitorMode* mode_for_games(const Desktop& desktop) {
  const auto monitor = std::ranges::find_if(desktop.monitors, &CompositorReport::hdr);
  for (const MonitorMode& mode : desktop.modes) {
    if (monitor == desktop.monitors.end() || mode.connector == monitor->connector) return &mode;
  }
  return nullptr;
}

}  // namespace

Gamescope find_gamescope(const Desktop& desktop) {
  const Path program = find_program();
  return {program, find_obstacle(program, desktop)};
}

std::vector<std::string> gamescope_command(const Path& program, const Desktop& desktop,
                                           std::string_view more_options) {
  std::vector<std::string> words{program};
  if (desktop.wayland) words.insert(words.end(), {"--backend", "wayland"});
  words.insert(words.end(), {"--hdr-enabled", "-f"});
  if (const MonitorMode* mode = mode_for_games(desktop); mode && mode->width > 0 && mode->height > 0) {
    words.insert(words.end(), {"-W", std::to_string(mode->width), "-H", std::to_string(mode->height)});
    if (mode->refresh_mhz >= 1000)
      words.insert(words.end(), {"-r", std::to_string((mode->refresh_mhz + 500) / 1000)});
  }
  std::ranges::copy_if(split(more_options, ' '), std::back_inserter(words),
                       [](auto& word) { return !word.empty(); });
  words.emplace_back("--");
  return words;
}

}  // namespace hdrlift
