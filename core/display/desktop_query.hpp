#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/display/detector.hpp"

/// Asks the compositor of WAYLAND_DISPLAY about all its monitors, on a short connection of its own.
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

Desktop query_desktop();

/// Whether no window could show HDR now. False in any doubt. It is fit for a game's process: it loads no
/// library, and does not wait long.
bool desktop_is_surely_sdr(const DisplayDetector& detector);

}  // namespace hdrlift
