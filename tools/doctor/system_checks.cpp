#include <algorithm>

#include "core/base/text.hpp"
#include "core/display/gamescope.hpp"
#include "core/settings/loader.hpp"
#include "core/settings/locations.hpp"
#include "tools/cli/named_files.hpp"
#include "tools/doctor/checks.hpp"
#include "tools/doctor/file_checks.hpp"
#include "tools/launch/gamescope.hpp"

namespace hdrlift {
namespace {

using enum Finding::Level;

/// The first Mesa that speaks color-management-v1.
constexpr std::pair<unsigned, unsigned> kFirstHdrMesa{25, 1};

Finding check_driver(const Driver& driver, bool compositor_takes_hdr10) {
  const std::string name = strf("{}, {}", driver.device, driver.description);
  // gamescope brings a layer of its own that gives X11 windows HDR, whatever the driver and the desktop.
  if (in_gamescope()) return {ok, name};
  const bool is_old_mesa = driver.is_mesa && std::pair(driver.major, driver.minor) < kFirstHdrMesa;
  if (is_old_mesa || (!driver.is_mesa && !driver.has_hdr_extensions)) {
    const std::string fix =
        is_old_mesa ? strf("Update Mesa to {}.{} or later.", kFirstHdrMesa.first, kFirstHdrMesa.second)
                    : "Update the driver.";
    if (!compositor_takes_hdr10) return {failure, name + ": has no HDR colour spaces on Wayland", fix};
    return {
        warning,
        name + ": has no HDR colour spaces on Wayland, so hdrlift describes windows to the compositor itself",
        "Most games need nothing more. For scRGB and for `hdrlift calibrate`: " + fix};
  }
  if (driver.is_software) {
    return {warning, name + ": draws on the CPU", "Install the Vulkan driver for your graphics card."};
  }
  return {ok, name};
}

Finding check_session(const Desktop& desktop) {
  if (desktop.wayland) {
    if (desktop.color_management) return {ok, "Wayland, with colour management"};
    return {failure, "Wayland, but the compositor has no colour management, and so no HDR",
            "Use a compositor with color-management-v1, such as a current KDE Plasma or GNOME."};
  }
  if (const auto name = environment("WAYLAND_DISPLAY")) {
    return {failure, strf("no compositor answers at WAYLAND_DISPLAY={}", *name),
            "Run this in a terminal on your desktop, as the user who plays."};
  }
  if (environment("DISPLAY")) {
    return {failure, "X11, which has no HDR", "Log out, and choose the Wayland session at the login screen."};
  }
  return {failure, "there is no desktop here: neither WAYLAND_DISPLAY nor DISPLAY is set",
          "Run this in a terminal on your desktop. Without an HDR screen, output.simulate shows a preview."};
}

void check_monitors(const std::vector<DesktopDisplay>& displays, Findings& findings) {
  const auto is_hdr = [](const DesktopDisplay& one) { return one.report && one.report->hdr; };
  for (const DesktopDisplay& one : displays) {
    const Display& display = one.detected.display;
    if (one.hdr_on_demand) {
      findings.push_back({warning, one.title() + ": HDR is off, but the compositor may turn it on for a game",
                          "Play in full screen, or turn HDR on for good in the desktop's display settings."});
      continue;
    }
    if (!is_hdr(one)) {
      findings.push_back({std::ranges::any_of(displays, is_hdr) ? warning : failure,
                          one.title() + ": HDR is off",
                          "Turn HDR on in the desktop's display settings, and in the monitor's own menu."});
      continue;
    }
    const std::string text =
        strf("{}: HDR is on, with a peak of {:.0f} nits ({}) and white at {:.0f}", one.title(),
             display.peak_nits, one.detected.sources.peak, display.white_nits);
    if (display.headroom() <= 1) {
      findings.push_back({warning, text + ", which leaves no room above white",
                          "Lower the SDR brightness in the desktop's display settings."});
    } else if (one.detected.sources.peak == "default") {
      findings.push_back({warning, text, "That peak is a guess. Run `hdrlift calibrate`."});
    } else {
      findings.push_back({ok, text});
    }
    for (const std::string& problem : one.detected.problems) {
      findings.push_back({warning, problem, "Put that right, or run `hdrlift calibrate`."});
    }
  }
}

}  // namespace

Findings check_drivers(const std::vector<Driver>& drivers, bool compositor_takes_hdr10) {
  if (drivers.empty()) {
    return {{failure, "there is no Vulkan device",
             "Install the Vulkan driver for your graphics card: on Debian, mesa-vulkan-drivers."}};
  }
  // Mesa installs its CPU driver beside the real ones, and games pass it over.
  const bool has_gpu = !std::ranges::all_of(drivers, &Driver::is_software);
  Findings findings;
  for (const Driver& driver : drivers) {
    if (!has_gpu || !driver.is_software) findings.push_back(check_driver(driver, compositor_takes_hdr10));
  }
  if (std::ranges::count(findings, ok, &Finding::level) > 0) {
    for (Finding& finding : findings) finding.level = std::min(finding.level, warning);
  }
  return findings;
}

Findings check_desktop(const Desktop& desktop, const std::vector<DesktopDisplay>& displays) {
  if (in_gamescope()) {
    if (displays.empty() || !displays[0].report)
      return {{ok, "gamescope; HDR is on if it has --hdr-enabled"}};
    if (!displays[0].hdr()) {
      return {
          {failure, "gamescope, with HDR off",
           "In gaming mode, turn HDR on in Steam's display settings. Otherwise give gamescope --hdr-enabled, "
           "on a desktop with HDR."}};
    }
    Findings findings{{ok, "gamescope"}};
    check_monitors(displays, findings);
    return findings;
  }
  Findings findings{check_session(desktop)};
  if (desktop.color_management) check_monitors(displays, findings);
  for (const char* name : {"SDL_VIDEO_DRIVER", "SDL_VIDEODRIVER"}) {
    if (!desktop.wayland || !lower(environment(name).value_or("")).starts_with("x11")) continue;
    findings.push_back(
        {warning, strf("{} keeps SDL games on XWayland, which has no HDR", name), "Unset it."});
  }
  return findings;
}

Findings check_gamescope(const Desktop& desktop, const std::vector<Manifest>& visible) {
  if (!in_gamescope()) {
    if (std::ranges::none_of(desktop.monitors, &CompositorReport::hdr)) return {};
    const Gamescope found = find_gamescope(desktop);
    if (!found.obstacle.empty())
      return {{warning, "games that can only use X11 stay in SDR", found.obstacle}};
    return {{ok, strf("`hdrlift run` uses {} for games that can only use X11", found.program.string())}};
  }
  const auto layer = std::ranges::find_if(visible, &Manifest::is_gamescope);
  if (layer == visible.end()) {
    return {{failure, "its Vulkan layer, through which games get HDR, is not installed",
             "Install VK_LAYER_FROG_gamescope_wsi, which comes with gamescope or in a package beside it."}};
  }
  if (!layer->active) {
    return {{failure, "its Vulkan layer, through which games get HDR, is off",
             "Start games with ENABLE_GAMESCOPE_WSI=1, and without DISABLE_GAMESCOPE_WSI."}};
  }
  return {{ok, strf("its Vulkan layer is on, and hdrlift has it loaded last: {}", layer->file.string())}};
}

Findings check_opengl(const std::vector<OpenGlGame>& running) {
  Findings findings;
  for (const OpenGlGame& game : running) {
    findings.push_back({warning,
                        strf("{} (pid {}) is in SDR: {}", game.executable, game.pid, OpenGlGame::kCause),
                        game.advice()});
  }
  if (findings.empty())
    findings.push_back({ok, "a game that draws with it gets HDR only with `hdrlift run --zink`"});
  return findings;
}

Findings check_settings() {
  const LoadedSettings loaded = SettingsLoader(std::nullopt).load();
  std::vector<std::string> problems = loaded.problems;
  const std::vector<Path> files = files_to_check();
  for (const Path& file : files) {
    if (std::ranges::count(loaded.watched, file) == 0)
      std::ranges::copy(problems_in(file), std::back_inserter(problems));
  }

  for (const Path& file : files)
    std::ranges::copy(problems_in_named_files(file), std::back_inserter(problems));

  Findings findings;
  for (const std::string& problem : problems) {
    findings.push_back({failure, problem, "Put that right. Until then, games run without what is wrong."});
  }
  for (const Path& file : files_in(config_folder(), ".toml")) {
    if (std::ranges::count(files, file) > 0) continue;
    findings.push_back({warning, file.string() + " is not read",
                        "Call it config.toml, or move it into games/ if it is for one game."});
  }
  if (!loaded.settings.enabled) {
    findings.push_back({warning, loaded.origins.at("enabled") + " has enabled = false",
                        "Remove it, unless each game's own file turns hdrlift on."});
  }
  if (loaded.settings.output.simulate) {
    findings.push_back({warning, loaded.origins.at("output.simulate") + " has output.simulate = true",
                        "Remove it to get real HDR in place of a preview."});
  }
  if (findings.empty()) findings.push_back({ok, "no errors; yours go in " + config_folder().string()});
  return findings;
}

}  // namespace hdrlift
