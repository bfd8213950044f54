#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/display/detector.hpp"

/// What the desktop says of its monitors, with no game and no window.
namespace hdrlift {

/// A monitor's size in pixels, as the user sees it once it has been rotated.
struct MonitorMode {
  /// Empty when unknown.
  std::string connector;
  int width = 0;
  int height = 0;
  /// Zero when unknown.
  int refresh_mhz = 0;
};

struct Desktop {
  /// Whether a Wayland compositor answered.
  bool wayland = false;
  /// Whether it has color-management-v1, without which it offers no HDR.
  bool color_management = false;
  /// One for each monitor, in the compositor's order. Empty without colour management.
  std::vector<CompositorReport> monitors;
  /// One for each monitor, with or without colour management.
  std::vector<MonitorMode> modes;
  /// The version of each interface in the registry.
  std::map<std::string, uint32_t> globals;
  ColorAbilities color;
};

/// Asks the compositor of WAYLAND_DISPLAY, on a connection of its own.
Desktop query_desktop();

/// The variables that tell a game of its monitor where it cannot ask: inside gamescope, or in a container.
/// They are of the first monitor that has HDR, and none when no monitor has.
std::map<std::string, std::string> host_variables(const Desktop& desktop);

/// One monitor, as a game on it would find it.
struct DesktopDisplay {
  /// Empty when unknown.
  std::string connector;
  std::optional<CompositorReport> report;
  DetectedDisplay detected;
  /// It is in SDR mode, but the compositor may turn HDR on for a full-screen game.
  bool hdr_on_demand = false;
  /// The compositor has no colour management, so it shows nothing brighter than white.
  bool on_sdr_desktop = false;

  /// Whether it is in HDR mode or, when no compositor says, could be.
  bool hdr() const { return report ? report->hdr : detected.monitor && detected.monitor->edid.pq; }
  /// For people: "AW3423DWF on DP-1".
  std::string title() const;
};

/// Each monitor, with those in HDR mode first. When none is known, one display of the settings and defaults.
std::vector<DesktopDisplay> desktop_displays(const DisplaySettings& settings, const Desktop& desktop);

}  // namespace hdrlift
