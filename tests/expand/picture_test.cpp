#include <cmath>

#include "core/color/expand.hpp"
#include "tests/expand/fixture.hpp"

namespace hdrlift::test {
namespace {

using FixedMethods = Expansion;
using Adaptive = Expansion;
using Controls = Expansion;

Rgb reference_light(const ExpandSettings& settings, const Rgb& signal, double headroom) {
  const Rgb light = signal.map([&](double value) { return sdr_decode(settings.sdr_transfer, value); });
  if (settings.method == ExpandMethod::curve) return expand_curve(light, headroom);
  if (settings.method == ExpandMethod::bt2446a) return expand_bt2446a(signal, light, headroom);
  return light;
}

/// Lamps in rows, whose clipped cores cover `area` of the frame.
Image lamps(double area) {
  constexpr double kSpacing = 80;
  return painted({320, 160}, [&](double x, double y) {
    const double distance =
        std::hypot(std::fmod(x, kSpacing) - kSpacing / 2, std::fmod(y, kSpacing) - kSpacing / 2);
    return lamp_signal(distance, kSpacing * std::sqrt(area / M_PI));
  });
}

TEST_F(FixedMethods, MatchTheReferenceWithEachSdrTransfer) {
  settings.deband = false;
  for (const auto method : {ExpandMethod::none, ExpandMethod::curve, ExpandMethod::bt2446a}) {
    for (const auto transfer : {SdrTransfer::gamma22, SdrTransfer::srgb, SdrTransfer::bt1886}) {
      for (const double peak : {400, 1000, 4000}) {
        settings.method = method;
        settings.sdr_transfer = transfer;
        input.display.peak_nits = peak;
        const Image expected = map_pixels(color_sweep(), [&](const Rgb& signal) {
          return reference_light(settings, signal, peak / kWhite) * kWhite;
        });
        EXPECT_LT(largest_difference(render(color_sweep()), expected), 5e-5 * peak)
            << static_cast<int>(method) << " " << static_cast<int>(transfer) << " " << peak;
      }
    }
  }
}

TEST_F(FixedMethods, Bt2446aGivesTheStandardsValues) {
  settings.method = ExpandMethod::bt2446a;
  input.source.bits = 32;
  EXPECT_NEAR(render(Image({8, 8}, grey(0.5))).at(4, 4).g, 76.281, 0.01);
  const Image color = render(Image({8, 8}, Rgb{0.75, 0.5, 0.25}));
  EXPECT_LT(largest_difference(color, Image({8, 8}, Rgb{222.315, 78.671, 12.099})), 0.02);
}

// A loading screen fills the view, so it must not dazzle: no pale one may outshine a white one.
TEST_F(Adaptive, AWhiteOrPaleScreenStaysNearReferenceWhiteAndBlackStaysBlack) {
  EXPECT_NEAR(highest(render(Image(kSmall, grey(1)))), kWhite, 0.01 * kWhite);
  for (const Rgb& color : {grey(0.96), grey(0.9), grey(0.85), Rgb{0, 0, 1}, Rgb{1, 0.95, 0.8}})
    EXPECT_LT(highest(render(Image(kSmall, color))), 1.01 * kWhite) << color.r;
  EXPECT_EQ(highest(render(Image(kSmall))), 0);
}

TEST_F(Adaptive, AGlowingLampShinesAndWhitePaintDoesNot) {
  const Image result = render(painted({640, 360}, [](double x, double y) {
    return x > 440 && x < 540 && y > 140 && y < 220 ? grey(1) : lamp_signal(std::hypot(x - 120, y - 180), 14);
  }));
  EXPECT_GT(luminance(result.at(120, 180)), 3 * kWhite);
  for (uint32_t x = 441; x < 540; x += 7) EXPECT_LT(luminance(result.at(x, 180)), kMostHudNits) << x;
}

TEST_F(Adaptive, ShadowsAndMidTonesAreUnchanged) {
  settings.deband = false;
  const Image frame = lamps(0.02);
  const Image result = render(frame);
  const Image sdr = sdr_nits(frame);
  for (size_t index = 0; index < sdr.pixels.size(); ++index) {
    const double before = sdr.pixels[index].g;
    ASSERT_NEAR(result.pixels[index].g, before, before < 0.3 * kWhite ? 0.005 : 1000);
  }
}

TEST_F(Adaptive, NoPixelExceedsThePeakAndNoMeanTheFullFrameLimit) {
  settings.strength = 3;
  settings.hud_brightness = 3;
  for (const auto& [peak, full_frame] : {std::pair{1000, 600}, {1000, 205}, {400, 250}, {4000, 300}}) {
    input.display.peak_nits = peak;
    input.display.full_frame_nits = full_frame;
    // In a sequence, so that the limits have no time to ease.
    for (const double area : {0.01, 0.03, 0.06, 0.1, 0.14, 0.2, 0.27, 0.35, 0.5, 0.7, 1.0}) {
      const Image result = render(lamps(area), 1 / 240.0);
      EXPECT_LE(highest(result), peak * 1.0001) << area;
      EXPECT_LE(mean_luminance(result), full_frame) << peak << " " << area;
    }
  }
}

TEST_F(Adaptive, TheCeilingFallsAsBrightAreaGrows) {
  settings.strength = 3;
  input.display.full_frame_nits = 400;
  double before = highest(render(lamps(0.02)));
  EXPECT_GT(before, 900);
  for (const double area : {0.12, 0.2, 0.35}) {
    const double ceiling = highest(render(lamps(area)));
    EXPECT_LT(ceiling, before) << area;
    before = ceiling;
  }
  EXPECT_LT(before, 450);
}

TEST_F(Adaptive, AHeadroomOfOneGivesTheSdrPicture) {
  settings.deband = false;
  input.display.peak_nits = input.display.full_frame_nits = kWhite;
  for (const Image& frame : {lamps(0.03), color_sweep()})
    EXPECT_LT(largest_difference(render(frame), sdr_nits(frame)), 0.01);
}

// Any step backwards would draw a dark ring in a glow, so none is allowed.
TEST_F(Adaptive, AGreyRampStaysMonotonicAndGrey) {
  for (const Extent size : {Extent{256, 16}, Extent{1024, 256}, Extent{1280, 64}}) {
    const Image result =
        render(painted(size, [&](double x, double) { return grey(std::floor(x / size.width * 256) / 255); }));
    for (uint32_t x = 1; x < size.width; ++x) {
      const FloatPixel pixel = result.at(x, size.height / 2);
      ASSERT_GE(pixel.g, result.at(x - 1, size.height / 2).g) << size.width << " " << x;
      ASSERT_NEAR(pixel.r, pixel.g, 1e-5 * pixel.g);
      ASSERT_NEAR(pixel.b, pixel.g, 1e-5 * pixel.g);
    }
  }
}

TEST_F(Adaptive, ALampIsAsBrightAt4kAsAt720p) {
  const auto profile = [&](uint32_t scale) {
    const Image result = render(lamp({720 * scale, 720 * scale}, 200.5 * scale, 360.5 * scale, 20.0 * scale));
    return std::array{result.at(200 * scale + scale / 2, 360 * scale).g,
                      result.at(222 * scale + scale / 2, 360 * scale).g};
  };
  const auto small = profile(1);
  const auto large = profile(3);
  for (size_t index = 0; index < small.size(); ++index)
    EXPECT_NEAR(large[index], small[index], kUnnoticed * small[index]);
}

TEST_F(Adaptive, PassesValidationAtAwkwardSizes) {
  Headless checked({.validate = true});
  for (const Extent size : {Extent{1, 1}, Extent{7, 301}, Extent{1031, 9}}) {
    input.source.size = size;
    const Image frame(size, grey(0.4));
    EXPECT_LT(largest_difference(checked.render(make_plan(input), frame), sdr_nits(frame)), 0.01);
  }
}

TEST_F(Controls, StrengthAndPresetsScaleHighlightsAndTheCapLimitsThem) {
  settings.deband = false;
  const Image frame = lamp(kSmall, 160, 90, 10);
  const double natural = highest(render(frame));
  settings.preset = ExpandPreset::subtle;
  EXPECT_LT(highest(render(frame)), 0.85 * natural);
  settings.strength = 0;
  EXPECT_LT(largest_difference(render(frame), sdr_nits(frame)), 0.01);
  settings.strength = 2;
  EXPECT_GT(highest(render(frame)), natural);
  settings.highlight_nits = 400;
  EXPECT_NEAR(highest(render(frame)), 390, 10);
  EXPECT_EQ(make_plan(input).metadata.max_cll_nits, 400);
}

TEST_F(Controls, TheLiftStartsWhereItIsToldTo) {
  settings.deband = false;
  const Image frame = lamp(kSmall, 160, 90, 25), sdr = sdr_nits(frame);
  for (const double start : {0.1, 0.3, 0.6}) {
    settings.lift_start = start;
    const Image result = render(frame);
    double darkest_lifted = kWhite;
    for (size_t index = 0; index < sdr.pixels.size(); ++index) {
      if (result.pixels[index].g > sdr.pixels[index].g + 0.02)
        darkest_lifted = std::min<double>(darkest_lifted, sdr.pixels[index].g);
    }
    EXPECT_NEAR(darkest_lifted / kWhite, start + 0.015, 0.015);
  }
}

TEST_F(Controls, VividLiftsASunnySceneInWhichNothingClips) {
  const Image grass = ground({640, 360});
  const Image frame = painted(grass.size, [&](double x, double y) {
    const double cloud = std::clamp(std::sin(x / 45) * std::cos(y / 22), 0.0, 1.0);
    return y < 150 ? mix(Rgb{0.55, 0.72, 0.9}, grey(0.92), cloud)
                   : grass.at(static_cast<uint32_t>(x), static_cast<uint32_t>(y)).rgb() * 1.4;
  });
  settings.preset = ExpandPreset::vivid;
  const Image result = render(frame);
  // A cloud has 169 nits in SDR. Half a stop above white is plain to see.
  EXPECT_GT(result.at(70, 138).g, 1.4 * kWhite);
  EXPECT_LT(highest(render(Image(kSmall, grey(1)))), 1.1 * kWhite) << "a white screen";
}

TEST_F(Controls, NumbersChangeNoPipeline) {
  input.source.size = kSmall;
  settings.preset = ExpandPreset::vivid;
  settings.hud_brightness = 2;
  const Plan before = make_plan(input);
  settings.strength = settings.contrast = settings.saturation = settings.daylight = settings.lift_start = 0.7;
  settings.scene_color = settings.hud_brightness = 0.7;
  input.display.white_nits = settings.highlight_nits.emplace(300);
  EXPECT_TRUE(make_plan(input).program == before.program);
}

TEST_F(Controls, ContrastKeepsBlackMiddleGreyAndWhite) {
  settings.method = ExpandMethod::none;
  settings.contrast = 1.3;
  const Image result = render(color_sweep());
  const Image sdr = sdr_nits(color_sweep());
  for (const uint32_t code : {0U, 117U, 255U}) EXPECT_NEAR(result.at(code, 0).g, sdr.at(code, 0).g, 0.4);
  EXPECT_LT(result.at(60, 0).g, 0.8 * sdr.at(60, 0).g);
  EXPECT_GT(result.at(180, 0).g, 1.1 * sdr.at(180, 0).g);
}

TEST_F(Controls, NoSaturationGivesGreyOfTheSameLuminance) {
  settings.method = ExpandMethod::none;
  settings.deband = false;
  settings.saturation = 0;
  const Image expected =
      map_pixels(sdr_nits(color_sweep()), [](const Rgb& nits) { return grey(luminance(nits)); });
  EXPECT_LT(largest_difference(render(color_sweep()), expected), 0.03);
}

TEST_F(Controls, WideningReachesThePanelsGamutAndSparesSkinAndGreys) {
  settings.deband = false;
  settings.widen_gamut = 1;
  input.display.primaries = kDisplayP3;
  // ColorChecker's dark skin, light skin and neutral 5.
  for (const Rgb& code : {Rgb{115, 82, 68}, Rgb{194, 150, 130}, Rgb{122, 122, 121}}) {
    const Image patch({16, 16}, code / 255);
    settings.strength = 0;
    EXPECT_LT(largest_difference(render(patch), sdr_nits(patch)), 0.01);
  }
  const Image green({16, 16}, Rgb{0, 0.4, 0});
  const FloatPixel wide = render(green).at(8, 8);
  EXPECT_LT(wide.rgb().min(), -0.5);
  EXPECT_NEAR((convert_primaries(kBt709, kDisplayP3) * wide.rgb()).min(), 0, 0.01);
  EXPECT_NEAR(luminance(wide), luminance(sdr_nits(green).at(8, 8)), 0.02);
}

}  // namespace
}  // namespace hdrlift::test
