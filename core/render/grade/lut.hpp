#pragma once

#include "core/image/image.hpp"

namespace hdrlift {

/// A colour look-up table from SDR signal to SDR signal. A plain value.
struct Lut {
  static constexpr uint32_t kMaxSize = 129;
  /// Of a curve that is sampled anew. Every 8-bit code is then one of its points, and it fits any GPU.
  static constexpr uint32_t kCurveSteps = 16 * 255;

  /// Points along each edge, at least 2.
  uint32_t size = 0;
  /// The signals at the first and the last point.
  Rgb low;
  Rgb high = grey(1);
  /// Red changes fastest, then green, then blue.
  std::vector<FloatPixel> points;
  /// A 1D table that comes first, or none. For even steps from `low` to `high`, it says how far along each
  /// edge to look, from 0 to 1. The points alone would be too coarse for a curve that is steep near black.
  std::vector<FloatPixel> curve;

  /// `share` of the way from `low` to `high`, through the curve.
  Rgb shaped(const Rgb& share) const;
  /// The signal that point `index` stands at, which is also its value in a table that changes nothing.
  Rgb position(size_t index) const;
  /// Tetrahedral interpolation. A signal outside the table's domain is clamped to it.
  Rgb at(const Rgb& signal) const;
};

}  // namespace hdrlift
