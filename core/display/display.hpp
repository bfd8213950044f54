#pragma once

#include "core/color/primaries.hpp"
#include "core/color/transfer.hpp"
#include "core/settings/display_settings.hpp"

namespace hdrlift {

/// What a display can show, in nits as the eye sees them. Always black < full frame <= peak and white <=
/// peak. The defaults are HGiG's category 2.
struct Display {
  double peak_nits = 1000;
  double full_frame_nits = 600;
  double black_nits = 0.1;
  double white_nits = kReferenceWhiteNits;
  Primaries primaries = kBt2020;
  /// Nits in the signal for each nit on screen. Compositors show 203 nits of signal at the user's white.
  double signal_scale = 1;

  double headroom() const { return peak_nits / white_nits; }
  /// May be below 1, on a panel that dims a full screen of white.
  double full_frame_headroom() const { return full_frame_nits / white_nits; }
  /// The nits in the signal that make white.
  double signal_white_nits() const { return white_nits * signal_scale; }
  bool operator==(const Display&) const = default;
};

/// The display that the settings describe, with defaults for the rest. It ignores what is attached.
Display described_display(const DisplaySettings& settings);

}  // namespace hdrlift
