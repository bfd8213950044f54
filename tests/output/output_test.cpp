#include <gtest/gtest.h>

#include <cmath>

#include "core/image/nits_map.hpp"
#include "tests/support/pictures.hpp"
#include "tools/gpu/headless.hpp"

namespace hdrlift::test {
namespace {

class Output : public testing::Test {
 protected:
  Output() {
    input.settings.expand.method = ExpandMethod::none;
    input.settings.expand.deband = false;
    input.settings.output.dither = false;
  }

  Image render(const Image& frame) {
    input.source.size = frame.size;
    return gpu.render(make_plan(input), frame);
  }

  Headless gpu{{.validate = true}};
  PlanInput input;
};

TEST_F(Output, Hdr10IsTheNearestCodeToTheStandardsValue) {
  EXPECT_LT(largest_difference(render(color_sweep()), exact_hdr10(color_sweep())) * 1023, 0.6);
}

TEST_F(Output, PqIsWithinATwentiethOfACodeFromBlackToTenThousandNits) {
  input.display.peak_nits = input.display.white_nits = 10000;
  input.source.bits = 32;
  input.target.bits = 0;
  Image ramp({4096, 1});
  for (uint32_t x = 0; x < 4096; ++x) ramp.at(x, 0) = grey(std::pow(pq_decode(x / 4095.0) / 10000, 1 / 2.2));
  const Image result = render(ramp);
  EXPECT_EQ(result.at(0, 0).g, 0);
  for (uint32_t x = 1; x < 4096; ++x) ASSERT_NEAR(result.at(x, 0).g * 1023, x / 4095.0 * 1023, 0.05) << x;
}

TEST_F(Output, TheMeterGivesThePeakAndTheMeanOfWhatIsShown) {
  Image frame({300, 70}, grey(128 / 255.0));
  frame.at(299, 69) = grey(1);
  input.settings.grade.exposure_stops = -1;
  render(frame);
  EXPECT_NEAR(gpu.reached().value_or(Reached()).peak_nits, 101.5, 0.6);
  EXPECT_NEAR(gpu.reached().value_or(Reached()).mean_nits, 101.5 * std::pow(128 / 255.0, 2.2), 0.1);

  input.settings.grade.exposure_stops.reset();
  input.source = {.transfer = Transfer::pq, .primaries = kBt2020, .bits = 32};
  render(Image({300, 70}, grey(0.508078)));
  EXPECT_NEAR(gpu.reached().value_or(Reached()).mean_nits, 100, 0.5);
}

TEST_F(Output, TheNitsViewWritesThePeakAndTheMean) {
  input.settings.output.view = View::nits;
  input.source.size = {640, 360};
  // The top right corner holds the readout, over black in each frame.
  const auto readout = [&](uint32_t rows, double signal) {
    Image frame(input.source.size);
    std::fill_n(&frame.at(0, 100), rows * 640, grey(signal));
    const Image shown = gpu.render_settled(make_plan(input), frame);
    Image corner({320, 40});
    for (uint32_t y = 0; y < 40; ++y) std::copy_n(&shown.at(320, y), 320, &corner.at(0, y));
    return corner;
  };
  // 203 and 56 nits; 203 and 28; 102 and 56 twice over, as 101.6 and as 102.3.
  EXPECT_GT(largest_difference(readout(100, 1), readout(50, 1)), 0.1);
  input.source.bits = 32;
  EXPECT_GT(largest_difference(readout(100, 1), readout(199, 0.73)), 0.1);
  EXPECT_EQ(largest_difference(readout(199, 0.73), readout(198, 0.7323)), 0);
}

TEST_F(Output, ScrgbPutsWhiteAtTheDriversUnit) {
  input.target = {.encoding = Encoding::scrgb, .bits = 0, .scrgb_nits = 80};
  const Image expected = map_pixels(color_sweep(), [](const Rgb& signal) {
    return signal.map([](double value) { return std::pow(value, 2.2) * 203 / 80; });
  });
  EXPECT_LT(largest_difference(render(color_sweep()), expected), 2e-4);
}

TEST_F(Output, SignalScaleMovesTheSignalAndTheMetadataAlike) {
  input.display = {.peak_nits = 800, .full_frame_nits = 400, .white_nits = 400, .signal_scale = 203.0 / 400};
  EXPECT_LT(largest_difference(render(color_sweep()), exact_hdr10(color_sweep(), 203)) * 1023, 0.6);
  EXPECT_EQ(make_plan(input).metadata.max_nits, 406);
}

TEST_F(Output, DitherKeepsTheMeanAndLeavesBlackAlone) {
  input.settings.output.dither = true;
  for (const double level : {0.0, 10 / 255.0, 100 / 255.0, 181 / 255.0}) {
    const Image result = render(Image({64, 64}, grey(level)));
    const double exact = level == 0 ? 0 : pq_encode(203 * std::pow(level, 2.2)) * 1023;
    double sum = 0;
    for (const FloatPixel& pixel : result.pixels) {
      ASSERT_LT(std::abs(pixel.g * 1023 - exact), level == 0 ? 1e-9 : 1.02);
      sum += pixel.g * 1023;
    }
    EXPECT_NEAR(sum / 4096, exact, 0.05) << level;
  }
}

TEST_F(Output, NoCodeExceedsThePeakEvenWithDither) {
  input.settings.output.dither = true;
  for (const double peak : {203.0, 400.0, 799.0}) {
    input.display.peak_nits = input.display.full_frame_nits = input.display.white_nits = peak;
    for (const FloatPixel& pixel : render(Image({32, 32}, grey(1))).pixels)
      ASSERT_LE(pq_decode(pixel.g), peak + 1e-3);
  }
}

TEST_F(Output, SdrPreviewPutsThePeakAtWhite) {
  input.target = {.encoding = Encoding::sdr, .bits = 8};
  input.display.peak_nits = 812;
  EXPECT_NEAR(render(Image({8, 8}, grey(1))).at(3, 3).g, std::pow(0.25, 1 / 2.2), 1 / 255.0);
}

TEST_F(Output, NitsViewMatchesTheMapAndHasItsScale) {
  input.target = {.encoding = Encoding::sdr, .bits = 8};
  input.settings.output.view = View::nits;
  const Image result = render(color_sweep(200));
  for (uint32_t x = 1; x < 256; ++x) {
    const Rgb difference = result.at(x, 0).rgb() - nits_color(203 * std::pow(x / 255.0, 2.2));
    ASSERT_LT(std::max(difference.max(), -difference.min()), 1.5 / 255) << x;
  }
  EXPECT_EQ(make_plan(input).program.drawings.back().pass.name, "scale");
}

TEST_F(Output, SplitAndSwitchingOffShowTheGamesOwnPicture) {
  input.settings.expand.method = ExpandMethod::bt2446a;
  input.settings.output.view = View::split;
  const Image frame({64, 8}, grey(230 / 255.0));
  const double plain = exact_hdr10(frame).at(0, 0).g;
  const Image split = render(frame);
  EXPECT_NEAR(split.at(10, 4).g, plain, 1 / 1023.0);
  EXPECT_GT(split.at(50, 4).g, plain + 0.05);
  input.settings.enabled = false;
  EXPECT_LT(largest_difference(render(frame), exact_hdr10(frame)) * 1023, 0.6);
}

TEST_F(Output, ClipViewMarksWhatClipsInTheGameAndWhatFallsBelowBlack) {
  input.target = {.encoding = Encoding::sdr, .bits = 8};
  input.settings.output.view = View::clip;
  const Image result = render(color_sweep());
  EXPECT_GT(result.at(255, 0).g - result.at(255, 0).b, 0.5);
  EXPECT_GT(result.at(2, 0).b - result.at(2, 0).r, 0.5);
  EXPECT_EQ(result.at(128, 0).r, result.at(128, 0).b);
}

TEST_F(Output, NoticeCoversOnlyACorner) {
  const Image frame({640, 360}, grey(0.5));
  const Image plain = render(frame);
  input.notice = "hdrlift: HDR is on";
  const Image noticed = render(frame);
  int changed = 0;
  for (uint32_t y = 0; y < 360; ++y) {
    for (uint32_t x = 0; x < 640; ++x) {
      if (noticed.at(x, y).g == plain.at(x, y).g) continue;
      ASSERT_TRUE(x < 320 && y < 60);
      ++changed;
    }
  }
  EXPECT_GT(changed, 1000);
}

TEST(Metadata, IsInOrderAfterRoundingForAnyDisplay) {
  for (const double peak : {10.0, 80.4, 203.0, 10000.0}) {
    for (const double scale : {0.0203, 1.0, 20.3}) {
      PlanInput input{.display = {peak, 10, 5, 10, kBt2020, scale}, .source = {.size = {8, 8}}};
      const HdrMetadata metadata = make_plan(input).metadata;
      EXPECT_GE(metadata.min_nits, 0);
      EXPECT_LT(std::round(metadata.min_nits), std::floor(metadata.max_fall_nits));
      EXPECT_LE(metadata.max_fall_nits, metadata.max_cll_nits);
      EXPECT_LE(metadata.max_cll_nits, metadata.max_nits);
      EXPECT_LE(metadata.max_nits, 10000);
    }
  }
}

}  // namespace
}  // namespace hdrlift::test
