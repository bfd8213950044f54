#pragma once

#include "core/color/rgb.hpp"

namespace hdrlift {

/// CIE 1931 xy.
struct Chromaticity {
  double x = 0;
  double y = 0;
  bool operator==(const Chromaticity&) const = default;
};

struct Primaries {
  Chromaticity red, green, blue, white;
  bool operator==(const Primaries&) const = default;
};

inline constexpr Chromaticity kD65{0.3127, 0.3290};
inline constexpr Primaries kBt709{{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}, kD65};
inline constexpr Primaries kDisplayP3{{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, kD65};
inline constexpr Primaries kBt2020{{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, kD65};

/// Linear RGB to CIE XYZ, with white at Y = 1 (SMPTE RP 177).
Matrix rgb_to_xyz(const Primaries& primaries);
/// Linear RGB from one set of primaries to another, with no white adaptation. Exact when they are the same.
Matrix convert_primaries(const Primaries& from, const Primaries& to);
/// The weights whose dot product with linear RGB is its luminance.
Rgb luminance_weights(const Primaries& primaries);

}  // namespace hdrlift
