#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "tests/support/pictures.hpp"
#include "tools/gpu/headless.hpp"

namespace hdrlift::test {

inline constexpr double kWhite = kReferenceWhiteNits;
/// The most for white text or paint. A quarter of a stop above white still reads as white beside the lights,
/// which are a stop or more above it, and does not dazzle.
inline constexpr double kMostHudNits = 240;
/// A light has to gain a stop to stand out from white paint.
inline constexpr double kLeastLightNits = 2 * kWhite;
/// As a part of the light. It is about two 10-bit PQ codes, and hard to see without an edge to compare
/// across.
inline constexpr double kUnnoticed = 0.02;
inline constexpr Extent kSmall{320, 180};

/// A picture whose signal at each pixel's centre is given by `signal(x, y)`.
Image painted(Extent size, const std::function<Rgb(double, double)>& signal);
/// The signal of a lamp with a glow, on a dim wall, at `distance` from its middle. It clips inside `radius`.
Rgb lamp_signal(double distance, double radius);
Image lamp(Extent size, double x, double y, double radius);
/// Rolling, mid-grey ground, moved left by `shift` pixels.
Image ground(Extent size, double shift = 0);

double luminance(const FloatPixel& pixel);
double mean_luminance(const Image& image);
/// Of any one channel.
double highest(const Image& image);

/// Runs the expansion with default settings, for white at 203 nits, a peak of 1000 and a full frame of 600.
class Expansion : public testing::Test {
 protected:
  Expansion() { input.target = {.encoding = Encoding::nits, .bits = 0}; }

  /// Returns nits. Without `elapsed_seconds` the frame stands alone.
  Image render(const Image& frame, std::optional<double> elapsed_seconds = std::nullopt);
  /// A gamma 2.2 picture as an SDR monitor with the display's white would show it, in nits.
  Image sdr_nits(const Image& frame) const;

  Headless gpu{{}};
  PlanInput input;
  ExpandSettings& settings = input.settings.expand;
};

}  // namespace hdrlift::test
