#pragma once

#include <gtest/gtest.h>

#include "tests/support/pictures.hpp"
#include "tools/gpu/headless.hpp"

namespace hdrlift::test {

inline constexpr double kWhite = kReferenceWhiteNits;

/// Runs frames through the real shaders, under the validation layer. It starts as `hdrlift convert` does for
/// a PFM file: BT.709 in nits, in and out. The display peaks at 800 nits at any area, and its black is 0.
class Frames : public testing::Test {
 protected:
  Frames();

  Plan plan_for(Extent size);
  Image render(const Image& frame, std::optional<double> elapsed_seconds = std::nullopt);
  /// Shows `frame` for a while after what came before, and returns the last result.
  Image hold(const Image& frame, double seconds, int frames_a_second);

  PlanInput input;
  Headless gpu{{.validate = true}};
};

/// The colours side by side in the top row of an otherwise black picture, so that they cover little of it.
Image patches(const std::vector<Rgb>& colors);
/// The largest colour difference of BT.2124 between two pictures in BT.709 nits. Infinite for a NaN.
double largest_delta_e(const Image& first, const Image& second);

}  // namespace hdrlift::test
