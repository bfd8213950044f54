#include <algorithm>

#include "core/base/text.hpp"
#include "core/settings/loader.hpp"
#include "core/settings/locations.hpp"
#include "tools/doctor/checks.hpp"
#include "tools/doctor/file_checks.hpp"

namespace hdrlift {
namespace {

using enum Finding::Level;

/// The first Mesa that speaks color-management-v1.
constexpr std::pair<unsigned, unsigned> kFirstHdrMesa{25, 1};

/// gamescope brings a layer of its own that gives X11 windows HDR, whatever the driver and the desktop.
bool under_gamescope() {
  return environment("GAMESCOPE_WAYLAND_DISPLAY").has_value();
}

Finding check_driver(const Driver& driver) {
  const std::string name = strf("{}, {}", driver.device, driver.description);
  if (under_gamescope()) return {ok, name};
  if (driver.is_mesa && std::pair(driver.major, driver.minor) < kFirstHdrMesa) {
    return {failure, name + ": too old for HDR on Wayland",
            strf("Update Mesa to {}.{} or later.", kFirstHdrMesa.first, kFirstHdrMesa.second)};
  }
  if (!driver.is_mesa && !driver.has_hdr_extensions) {
    return {failure, name + ": has no HDR colour spaces or metadata",
            "Update the driver, or run games in `gamescope --hdr-enabled`."};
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

Findings check_drivers(const std::vector<Driver>& drivers) {
  if (drivers.empty()) {
    return {{failure, "there is no Vulkan device",
             "Install the Vulkan driver for your graphics card: on Debian, mesa-vulkan-drivers."}};
  }
  // Mesa installs its CPU driver beside the real ones, and games pass it over.
  const bool has_gpu = !std::ranges::all_of(drivers, &Driver::is_software);
  Findings findings;
  for (const Driver& driver : drivers) {
    if (!has_gpu || !driver.is_software) findings.push_back(check_driver(driver));
  }
  if (std::ranges::count(findings, ok, &Finding::level) > 0) {
    for (Finding& finding : findings) finding.level = std::min(finding.level, warning);
  }
  return findings;
}

Findings check_desktop(const Desktop& desktop, const std::vector<DesktopDisplay>& displays) {
  if (under_gamescope()) {
    if (environment("ENABLE_GAMESCOPE_WSI") == "1")
      return {{ok, "gamescope; HDR is on if it has --hdr-enabled"}};
    return {{failure, "gamescope, without its Vulkan layer", "Start games with ENABLE_GAMESCOPE_WSI=1."}};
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

Findings check_settings() {
  const LoadedSettings loaded = SettingsLoader(std::nullopt).load();
  std::vector<std::string> problems = loaded.problems;
  const std::vector<Path> files = files_to_check();
  for (const Path& file : files) {
    if (std::ranges::count(loaded.watched, file) == 0)
      std::ranges::copy(problems_in(file), std::back_inserter(problems));
  }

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
