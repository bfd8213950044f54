#pragma once

#include <array>

#include "core/image/image.hpp"

/// False colour for luminance. Any thread may call these.
namespace hdrlift {

struct NitsStop {
  double nits = 0;
  /// sRGB signal, 0 to 1.
  Rgb color;
};

/// Cool colours up to reference white, and warm ones above it. Between two stops the signal is mixed in log2
/// of nits; beyond the ends it stays as it is.
inline constexpr std::array<NitsStop, 12> kNitsStops{{
    {0.1, {0.00, 0.00, 0.00}},
    {1, {0.10, 0.07, 0.32}},
    {10, {0.10, 0.28, 0.72}},
    {50, {0.00, 0.58, 0.70}},
    {100, {0.16, 0.68, 0.36}},
    {203, {0.78, 0.80, 0.78}},
    {400, {1.00, 0.90, 0.10}},
    {600, {1.00, 0.55, 0.00}},
    {1000, {0.92, 0.08, 0.08}},
    {2000, {0.85, 0.10, 0.80}},
    {4000, {0.80, 0.60, 1.00}},
    {10000, {1.00, 1.00, 1.00}},
}};

/// The sRGB signal that stands for a luminance.
Rgb nits_color(double nits);
/// The labelled scale, opaque and `width` wide. Its height follows from that: about a twentieth.
Bitmap nits_scale(uint32_t width);
/// The luminance of linear BT.709 light in nits, in false colour.
Bitmap nits_map(const Image& nits);
/// The same, with the scale added below it.
Bitmap nits_map_with_scale(const Image& nits);

}  // namespace hdrlift
