#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "core/color/primaries.hpp"

/// What compositors say of themselves and of their monitors, as plain values.
namespace hdrlift {

/// Those that show a frame otherwise than their feedback says.
enum class Compositor { other, kwin, hyprland, gamescope };

/// The compositor that alone has a global of this interface, or `other`.
Compositor compositor_with(std::string_view interface);
/// By XDG_CURRENT_DESKTOP, for a sandbox, to which a compositor does not show its own globals.
Compositor compositor_of_session();

/// What a wp_color_manager_v1 supports, in the protocol's numbers.
struct ColorAbilities {
  std::set<uint32_t> features, transfers, primaries;

  /// Takes one of the manager's events.
  void note(std::string_view event, uint32_t value);
  /// Whether a surface can be described as BT.2020 and PQ.
  bool takes_hdr10() const;
};

/// What the compositor says of the monitor that a window is on, placeholders such as Mutter's 10000 included.
struct CompositorReport {
  /// False when the monitor is in SDR mode, whatever formats the driver lists.
  bool hdr = false;
  /// Where 203 nits of signal are shown.
  std::optional<double> reference_nits;
  std::optional<double> peak_nits;
  std::optional<double> full_frame_nits;
  std::optional<double> black_nits;
  std::optional<Primaries> primaries;
  /// The monitor's connector, such as "DP-1". Empty when unknown, as it is until a frame has been shown.
  std::string connector;
  Compositor compositor = Compositor::other;
  /// Where the white of an SDR window is shown, when that is known not to follow the reference.
  std::optional<double> sdr_white_nits;
  /// The window is one that KWin takes for Windows HDR.
  bool windows_colors = false;

  bool operator==(const CompositorReport&) const = default;
};

}  // namespace hdrlift
