#pragma once

#include <gtest/gtest.h>

#include <functional>

#include "tests/support/pictures.hpp"
#include "tools/gpu/headless.hpp"

/// A small game that the tests draw themselves: its true light, its SDR frame, and what a native port would
/// show.
namespace hdrlift::test {

inline constexpr Extent kWindow{384, 216};
inline constexpr double kWhiteNits = 203;
inline constexpr double kFrameSeconds = 1.0 / 60;

struct Spot {
  double x = 0;
  double y = 0;
};
/// The two lamps have a radius of 12 pixels, and glow a little. Their cores have a light of 4 and of 12.
inline constexpr Spot kDimLamp{110, 130}, kBrightLamp{270, 130};
/// A mid-tone, and a part of the sky that is bright but does not clip.
inline constexpr Spot kGround{190, 185}, kSky{190, 12};

/// The true light, moved left by `pan` pixels of the window.
Image world(double pan = 0, Extent size = kWindow);
Image each_pixel(const Image& image, const std::function<Rgb(const Rgb&, double x, double y)>& function);
Image times(const Image& image, double factor);
Image upside_down(const Image& image);
Image blurred(const Image& image, int radius);

/// From light to light, for one channel.
using Curve = double (*)(double);
double clip(double light);
/// Reinhard's, with white at 3.5.
double reinhard(double light);
/// Narkowicz's fit of ACES.
double aces(double light);

/// The 8-bit signal, with gamma 2.2.
Image finished(const Image& light, Curve curve);
/// The light of the port, in units of white: the curve up to 30%, and then its tangent.
double port_light(double light, Curve curve);

/// Paints a rectangle into a frame.
void fill(Image& frame, uint32_t left, uint32_t top, Extent size, const Rgb& signal);

double luminance_of(const FloatPixel& pixel);
Rgb pixel_at(const Image& image, Spot spot);
double nits_at(const Image& nits, Spot spot);
/// The luminance of the brightest pixel in a rectangle.
double brightest_in(const Image& nits, uint32_t left, uint32_t top, Extent size);

/// Reads the scene, for white at 203 nits on a display with so much room that the lamps are hardly rolled
/// off.
class Reading : public testing::Test {
 protected:
  Reading();

  /// Returns nits, for a frame that has been on screen for a while.
  Image show(const Image& frame, const std::vector<DrawnImage>& drawn);
  /// Returns nits, for the frame after the last.
  Image play(const Image& frame, const std::vector<DrawnImage>& drawn);
  Image guessed(const Image& frame);
  /// Expects both lamps within `tolerance` of the port's light, as the display's peak leaves it.
  void expect_lamps(const Image& nits, Curve curve, double tolerance = 0.1) const;

  Headless gpu{{}};
  PlanInput input;
  ExpandSettings& settings = input.settings.expand;
};

}  // namespace hdrlift::test
