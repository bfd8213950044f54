#pragma once

#include <optional>

#include "core/color/primaries.hpp"

namespace hdrlift {

inline constexpr Chromaticity kDciWhite{0.314, 0.351};
inline constexpr Chromaticity kEqualEnergyWhite{1 / 3.0, 1 / 3.0};
inline constexpr Primaries kAdobeRgb{{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}, kD65};

/// Those of ITU-T H.273, table 2.
std::optional<Primaries> cicp_primaries(uint8_t code);

/// The primaries whose red, green and blue are these three colours in CIE XYZ.
Primaries primaries_from_xyz(const Rgb& red, const Rgb& green, const Rgb& blue);

/// The same colours to an eye that is used to D65, by the Bradford transform. A file stores its primaries
/// rounded, so those next to BT.709, Display P3 or BT.2020 become exactly that. Nothing when they span no
/// space of colours.
std::optional<Primaries> adapted_to_d65(const Primaries& primaries);

}  // namespace hdrlift
