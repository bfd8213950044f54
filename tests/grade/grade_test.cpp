#include <cmath>

#include "core/base/text.hpp"
#include "core/render/grade/cube.hpp"
#include "tests/support/frames.hpp"
#include "tests/support/paths.hpp"

namespace hdrlift::test {
namespace {

Rgb decoded(const Rgb& signal) {
  return signal.map([](double value) { return std::pow(value, 2.2) * kWhite; });
}

class Grade : public Frames {
 protected:
  /// An SDR game whose picture is not expanded, so that only the grade changes it.
  void play_sdr() {
    input.source = {};
    input.settings.expand.method = ExpandMethod::none;
    input.settings.expand.deband = false;
  }

  template <typename Function>
  Lut use_lut(Function function, Lut shape = {.size = 5}) {
    std::string text =
        strf("LUT_3D_SIZE {}\nLUT_3D_INPUT_RANGE {} {}\n", shape.size, shape.low.r, shape.high.r);
    for (uint32_t index = 0; index < shape.size * shape.size * shape.size; ++index) {
      const Rgb point = function(shape.position(index));
      text += strf("{} {} {}\n", point.r, point.g, point.b);
    }
    input.settings.grade.lut = scratch_folder() / "test.cube";
    write_file(input.settings.grade.lut, text);
    input.assets = load_assets(input.settings);
    return parse_cube(text, "test.cube");
  }

  /// The glow beside a square of 1/9 of the picture's height, 1/20 of that height from its edge.
  double glow_beside_square(uint32_t height, const Rgb& color) {
    Image frame({height * 2, height});
    for (uint32_t y = height * 4 / 9; y < height * 5 / 9; ++y)
      std::fill_n(&frame.at(height * 8 / 9, y), height / 9, color);
    const Image result = render(frame);
    EXPECT_EQ(result.at(0, 0).g, 0);
    const uint32_t x = height + height / 20;
    return (result.at(x - 1, height / 2).g + result.at(x, height / 2).g) / 2;
  }
};

TEST_F(Grade, AddsNoPassWhenOff) {
  EXPECT_EQ(plan_for({64, 64}).program.analysis.size(), 2);
  play_sdr();
  EXPECT_TRUE(plan_for({64, 64}).program.analysis.empty());
}

TEST_F(Grade, ExposureDoublesAnHdrGameAndItsHighlightsStillRollOff) {
  input.settings.grade.exposure_stops = 1;
  for (const std::optional<double> peak : {std::optional(800.0), std::optional<double>()}) {
    input.settings.tonemap.source_peak_nits = peak;
    const Image result = render(patches({grey(50), grey(600), grey(800)}));
    EXPECT_NEAR(result.at(0, 0).g, 100, 0.01);
    EXPECT_LT(result.at(1, 0).g, 780);
    EXPECT_NEAR(result.at(2, 0).g, 800, 0.1);
  }
}

TEST_F(Grade, ExposureBrightensAnSdrGameWithoutClippingIt) {
  play_sdr();
  input.settings.grade.exposure_stops = 1;
  EXPECT_NEAR(render(color_sweep()).at(255, 0).g, 2 * kWhite, 0.1);
  EXPECT_EQ(plan_for({8, 8}).metadata.max_cll_nits, 2 * kWhite);
  input.settings.grade.exposure_stops = 3;
  const Image result = render(color_sweep());
  EXPECT_NEAR(result.at(51, 0).g, 8 * decoded(grey(0.2)).g, 0.1);
  for (uint32_t x = 1; x < 256; ++x) ASSERT_GT(result.at(x, 0).g, result.at(x - 1, 0).g) << x;
}

TEST_F(Grade, AdaptationFollowsElapsedTimeWithASpeedForEachWay) {
  input.settings.grade = {
      .adaptation = true, .adaptation_to_light_seconds = 0.2, .adaptation_to_dark_seconds = 1};
  const Image dark({16, 16}, grey(0.05 * kWhite));
  const Image light({16, 16}, grey(0.2 * kWhite));
  const auto stops = [](const Image& result) { return std::log2(result.at(0, 0).g / (0.1 * kWhite)); };
  // The two scenes are 2 stops apart, and one time constant leaves 1 / e of that.
  for (const int rate : {10, 60}) {
    EXPECT_NEAR(stops(render(dark)), 0, 0.01);
    EXPECT_NEAR(stops(hold(light, 0.2, rate)), 0.7358, 0.01);
    render(light);
    hold(Image({16, 16}), 0.5, rate);
    EXPECT_NEAR(stops(hold(dark, 1, rate)), -0.7358, 0.01);
  }
}

TEST_F(Grade, AdaptationIgnoresALetterboxAndKeepsWithinItsLimit) {
  play_sdr();
  input.settings.grade.adaptation = true;
  Image frame({16, 16});
  std::fill_n(&frame.at(0, 4), 16 * 8, grey(0.4));
  EXPECT_NEAR(render(frame).at(8, 8).g, 0.1 * kWhite, 0.1);
  EXPECT_NEAR(render(Image({16, 16}, grey(1))).at(8, 8).g, kWhite / 4, 0.1);
}

TEST_F(Grade, BloomDoesNotDependOnResolutionOrHeadroom) {
  input.settings.grade.bloom = true;
  for (const bool sdr : {false, true}) {
    if (sdr) play_sdr();
    const Rgb bright = grey(sdr ? 1 : 1000);
    input.display.peak_nits = input.display.full_frame_nits = 4000;
    const double glow = glow_beside_square(180, bright);
    EXPECT_GT(glow, 1);
    EXPECT_NEAR(glow_beside_square(540, bright) / glow, 1, 0.02);
    input.display.peak_nits = input.display.full_frame_nits = kWhite;
    EXPECT_NEAR(glow_beside_square(180, bright) / glow, 1, 0.001);
  }
}

TEST_F(Grade, BloomAddsItsStrengthToWhatIsBrightAndNothingToTheRest) {
  input.settings.grade = {.bloom = true, .bloom_strength = 0.25};
  EXPECT_LT(largest_difference(render(Image({5, 3}, grey(400))), Image({5, 3}, grey(500))), 0.5);
  EXPECT_LT(largest_difference(render(Image({5, 3}, grey(100))), Image({5, 3}, grey(100))), 0.001);
}

TEST_F(Grade, ALutMatchesItsReferenceOnAnSdrGame) {
  play_sdr();
  const auto look = [](const Rgb& in) {
    return Rgb{0.1 + 0.8 * in.g * in.b, in.r * in.r, 0.5 * (in.b + in.r * in.g)};
  };
  for (const Lut& shape :
       {Lut{.size = 5}, Lut{.size = 2}, Lut{.size = 17, .low = grey(0.1), .high = grey(1.1)}}) {
    const Lut lut = use_lut(look, shape);
    const Image expected =
        map_pixels(color_sweep(), [&](const Rgb& signal) { return decoded(lut.at(signal)); });
    EXPECT_LT(largest_delta_e(render(color_sweep()), expected), 0.5) << shape.size;
  }
  input.settings.grade.lut_strength = 0;
  EXPECT_LT(largest_delta_e(render(color_sweep()), map_pixels(color_sweep(), decoded)), 0.05);
}

TEST_F(Grade, AOneDimensionalTableKeepsItsShadows) {
  // With 1021 rows, each 8-bit code has a row of its own. Each channel has another power.
  const auto lifted = [](double level) {
    return Rgb{std::pow(level, 0.4), std::pow(level, 0.6), level * level};
  };
  std::string text = "LUT_1D_SIZE 1021\n";
  for (int row = 0; row <= 1020; ++row) {
    const Rgb point = lifted(row / 1020.0);
    text += strf("{} {} {}\n", point.r, point.g, point.b);
  }
  play_sdr();
  input.settings.grade.lut = scratch_folder() / "curve.cube";
  write_file(input.settings.grade.lut, text);
  input.assets = load_assets(input.settings);
  const Image nits = render(color_sweep());
  for (uint32_t code = 0; code < 256; ++code) {
    const Rgb signal =
        nits.at(code, 0).rgb().map([](double each) { return std::pow(std::abs(each) / kWhite, 1 / 2.2); });
    const Rgb error = (signal - lifted(code / 255.0)).map([](double part) { return std::abs(part); });
    ASSERT_LT(255 * error.max(), 0.2) << code;
  }
}

TEST_F(Grade, ALutClipsNeitherHighlightsNorWideColours) {
  const Image frame = patches({grey(700), {750, 300, 20}, {400, -20, -5}, {-40, 200, -10}, grey(0.01)});
  use_lut([](const Rgb& in) { return in; });
  EXPECT_LT(largest_delta_e(render(frame), frame), 0.05);

  use_lut([](const Rgb& in) { return grey((in.r + in.g + in.b) / 3); });
  const Image result = render(frame);
  EXPECT_NEAR(result.at(0, 0).g, 700, 0.5);
  for (const FloatPixel& pixel : result.pixels) EXPECT_NEAR(pixel.rgb().max(), pixel.rgb().min(), 0.5);
}

}  // namespace
}  // namespace hdrlift::test
