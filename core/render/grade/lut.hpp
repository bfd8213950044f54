#pragma once

#include <string_view>

#include "core/image/image.hpp"

namespace hdrlift {

/// A colour look-up table from SDR signal to SDR signal. A plain value.
struct Lut {
  static constexpr uint32_t kMaxSize = 129;

  /// Points along each edge, at least 2.
  uint32_t size = 0;
  /// The signals at the first and the last point.
  Rgb low;
  Rgb high = grey(1);
  /// Red changes fastest, then green, then blue.
  std::vector<FloatPixel> points;

  /// The signal that point `index` stands at, which is also its value in a table that changes nothing.
  Rgb position(size_t index) const;
  /// Tetrahedral interpolation. A signal outside the table's domain is clamped to it.
  Rgb at(const Rgb& signal) const;
};

/// Reads a strip of squares, as ReShade and game engines use: in each, red grows to the right and green
/// downward, and blue grows from square to square. Throws Error when the picture has another shape.
Lut lut_from_strip(const Image& signal, int bits);
/// The strip that changes nothing, `size` squares wide.
Bitmap neutral_strip(uint32_t size);

}  // namespace hdrlift
