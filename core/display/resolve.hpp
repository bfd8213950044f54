#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/display/compositor.hpp"
#include "core/display/display.hpp"
#include "core/display/levels.hpp"

namespace hdrlift {

/// Who gave each of a display's values: "settings", "calibration", "compositor", "database", "edid" or
/// "default". A value that had to give way to another has the source of that other.
struct DisplaySources {
  std::string peak, full_frame, black, white, primaries;
};

/// What one source says of a display.
struct Claim {
  std::string source;
  Levels levels;
  /// An HGiG category. It stands in for the levels that are not stated.
  std::optional<int> category;
  std::optional<double> white_nits;
  std::optional<Primaries> primaries;
};

struct ResolvedDisplay {
  Display display;
  DisplaySources sources;
};

Claim settings_claim(const DisplaySettings& settings);
/// The real values of an HDR monitor's report, without those that only describe the signal.
Claim compositor_claim(const CompositorReport& report);

/// Takes each value from the first claim with a possible one, else from the defaults, and makes them agree.
/// `reference_nits` is where the compositor shows reference white.
ResolvedDisplay resolve_display(std::vector<Claim> claims, std::optional<double> reference_nits = {});
/// The display that the settings describe, with defaults for the rest. It ignores what is attached.
ResolvedDisplay resolve_described_display(const DisplaySettings& settings);
/// A monitor in SDR mode, which has no headroom.
ResolvedDisplay resolve_sdr_display(const CompositorReport& report);

/// The area of the gamut in CIE xy. Zero when it is not a gamut around D65 that a panel could have.
double gamut_area(const Primaries& primaries);
/// Whether it is as wide as BT.2020, which is the gamut of the HDR signal and not of any panel.
bool is_signal_gamut(const Primaries& primaries);

}  // namespace hdrlift
