#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/display/detector.hpp"

/// What the desktop says of its monitors, with no game and no window.
namespace hdrlift {

struct Desktop {
  /// Whether a Wayland compositor answered.
  bool wayland = false;
  /// Whether it has color-management-v1, without which it offers no HDR.
  bool color_management = false;
  /// One for each monitor, in the compositor's order. Empty without colour management.
  std::vector<CompositorReport> monitors;
};

/// Asks the compositor of WAYLAND_DISPLAY, on a connection of its own.
Desktop query_desktop();

/// One monitor, as a game on it would find it.
struct DesktopDisplay {
  /// Empty when unknown.
  std::string connector;
  std::optional<CompositorReport> report;
  DetectedDisplay detected;

  /// Whether it is in HDR mode or, when no compositor says, could be.
  bool hdr() const { return report ? report->hdr : detected.monitor && detected.monitor->edid.pq; }
  /// For people: "AW3423DWF on DP-1".
  std::string title() const;
};

/// Each monitor, with those in HDR mode first. When none is known, one display of the settings and defaults.
std::vector<DesktopDisplay> desktop_displays(const DisplaySettings& settings, const Desktop& desktop);

}  // namespace hdrlift
