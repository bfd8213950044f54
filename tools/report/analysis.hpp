#pragma once

#include <optional>

#include "core/image/capture.hpp"

namespace hdrlift {

/// The axis of luminance in the charts: logarithmic, and cut into equal bins.
struct NitsAxis {
  static constexpr double kLowest = 0.1;
  static constexpr double kHighest = 10000;
  static constexpr size_t kBins = 100;

  /// From 0 to 1. What is beyond either end is put there.
  static double position(double nits);
  static size_t bin(double nits);
};

/// The pixels whose luminance before falls in one bin.
struct TonePoint {
  double before_nits = 0;
  /// Percentiles 5, 50 and 95 of their luminance after.
  double low_nits = 0;
  double median_nits = 0;
  double high_nits = 0;
};

/// What a report says of a capture. Shares are of all pixels, from 0 to 1.
struct Analysis {
  using Histogram = std::array<double, NitsAxis::kBins>;
  /// The side of the square of CIE xy that `chromaticities` covers.
  static constexpr double kChromaticityRange = 0.85;

  LightLevels before_levels, after_levels;
  Histogram before_histogram{}, after_histogram{};
  std::vector<TonePoint> tone_curve;
  /// Pixels after, counted by x and y.
  Grid<uint32_t> chromaticities{{128, 128}};
  double share_above_white = 0;
  double share_at_peak = 0;
  double share_outside_bt709 = 0;
  /// The mean relative change in luminance of pixels between 1% and 30% of white, if there are any.
  std::optional<double> midtone_change;
};

/// The two images have the same size, and finite values.
Analysis analyse(const Capture& capture);

}  // namespace hdrlift
