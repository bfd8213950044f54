#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/display/desktop_query.hpp"

/// What the desktop says of its monitors, with no game and no window.
namespace hdrlift {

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
