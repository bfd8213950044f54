#pragma once

#include "core/base/files.hpp"
#include "core/display/compositor.hpp"

/// Hyprland shows HDR signals at their own level, and SDR windows at a white that its feedback does not give.
namespace hdrlift {

/// The default of its `sdr_max_luminance`.
inline constexpr double kHyprlandDefaultWhiteNits = 80;

/// The socket of `hyprctl` for this session. Empty when the environment names none.
Path hyprland_socket();

/// Asks for SDR white on the monitor of `connector`, or else on the focused one. It waits a few seconds at
/// most. Nothing when Hyprland cannot be reached, as in a container.
std::optional<double> ask_hyprland_white(const Path& socket_file, const std::string& connector);

}  // namespace hdrlift
