#pragma once

#include "core/color/rgb.hpp"

namespace hdrlift {

/// Below this fraction of white, the curve changes nothing.
inline constexpr double kCurveKnee = 0.5;

/// Identity up to the knee, then a shoulder that leaves it with the same slope and puts white at `headroom`.
/// One gain, set by luminance, goes to all three channels. Light is linear BT.709, and 1 is white.
Rgb expand_curve(const Rgb& light, double headroom);

/// The inverse tone mapping of BT.2446 method A (its table 4): SDR signal to nits on a 1000-nit display.
Rgb bt2446a_nits(const Rgb& signal);
/// Method A for any display, in units of white. It is scaled up where there is more headroom than the
/// standard's 1000 / 203, and fades into `sdr_light` where there is less.
Rgb expand_bt2446a(const Rgb& signal, const Rgb& sdr_light, double headroom);

}  // namespace hdrlift
