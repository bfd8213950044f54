#include <cmath>

#include "core/color/gamut.hpp"
#include "core/color/hlg.hpp"
#include "core/render/source_light.hpp"
#include "tests/support/frames.hpp"

namespace hdrlift::test {
namespace {

using enum ToneOperator;
using Tonemap = Frames;

/// Grey in the first row and 26 colours below it, each from black through 0.0001 nits to `peak`.
Image ramps(double peak) {
  Image image({96, 27});
  for (uint32_t y = 0; y < 27; ++y) {
    const std::array parts{1.0, 0.3, 0.0};
    const Rgb color{parts[y % 3], parts[y / 3 % 3], parts[y / 9]};
    for (uint32_t x = 1; x < 96; ++x) image.at(x, y) = color * peak * std::pow(1e-4 / peak, (95 - x) / 94.0);
  }
  return image;
}

Image converted(const Image& image, const Primaries& from, const Primaries& to, double scale = 1) {
  const Matrix matrix = convert_primaries(from, to) * scale;
  return map_pixels(image, [&](const Rgb& color) { return matrix * color; });
}

Image pq_signal(const Image& nits) {
  return map_pixels(nits, [](const Rgb& color) { return color.map(pq_encode); });
}

class EachOperator : public Frames, public testing::WithParamInterface<ToneOperator> {};

TEST_P(EachOperator, MatchesItsReferenceAndIsMonotonicWithinThePeak) {
  const ToneOperator chosen = input.settings.tonemap.tone_operator = GetParam();
  input.source.primaries = kBt2020;
  for (const auto& [peak, source_peak, black] : {std::tuple{203.0, 4000.0, 0.0},
                                                 {250, 10000, 0.5},
                                                 {800, 4000, 0.1},
                                                 {1000, 600, 0.01},
                                                 {10000, 10000, 0}}) {
    SCOPED_TRACE(testing::Message() << source_peak << " onto " << peak);
    input.display = {.peak_nits = peak, .full_frame_nits = peak, .black_nits = black};
    const Image frame = ramps(source_peak);
    ToneRange range{
        .source_peak = source_peak / kWhite, .ceiling = peak / kWhite, .black = black / kWhite, .average = 0};
    for (const FloatPixel& pixel : frame.pixels) {
      range.average += dot(pixel.rgb(), luminance_weights(kBt2020)) / kWhite / frame.pixels.size();
    }
    if (chosen == filmic || chosen == aces) range.ceiling = 1;
    if (chosen == filmic || chosen == aces || chosen == agx) range.source_peak = 16.29 * range.ceiling;
    const Image expected =
        map_pixels(frame, [&](const Rgb& nits) { return tone_map(chosen, nits / kWhite, range); });

    const Image result = render(frame);
    EXPECT_LT(largest_delta_e(result, converted(expected, kBt2020, kBt709, kWhite)), 0.5);
    for (uint32_t x = 1; x < frame.size.width; ++x)
      ASSERT_GE(result.at(x, 0).g, result.at(x - 1, 0).g * 0.9999) << x;
    for (const FloatPixel& pixel : converted(result, kBt709, kBt2020).pixels) {
      ASSERT_LE(pixel.rgb().max(), range.ceiling * kWhite * 1.0001);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Tonemap, EachOperator,
                         testing::Values(hgig, bt2390, linear, reinhard, agx, exposure, filmic, aces),
                         [](const auto& test) { return find_key("tonemap.operator")->choices[test.index]; });

TEST_F(Tonemap, Bt2390MeetsTheReferenceValues) {
  input.settings.tonemap = {.tone_operator = bt2390, .source_peak_nits = 4000};
  input.display.peak_nits = 1000;
  const Image result = render(patches({grey(499.40), grey(1000), grey(2000), grey(4000)}));
  EXPECT_LT(largest_difference(result, patches({grey(499.40), grey(814.61), grey(974.94), grey(1000)})), 0.5);
}

TEST_F(Tonemap, HgigKeepsMidTonesAndTellsHighlightsApartInTenBits) {
  input.display = {.peak_nits = 800, .full_frame_nits = 300, .black_nits = 0.1};
  const Image frame = patches({grey(1000), grey(2000), grey(4000), grey(0.5), grey(5), grey(50), grey(203)});
  const Image nits = render(frame);
  for (uint32_t x = 3; x < 7; ++x) EXPECT_NEAR(nits.at(x, 0).g / frame.at(x, 0).g, 1, 0.001);
  EXPECT_EQ(nits.at(0, 1).g, 0);

  input.target = {};
  const Image signal = render(frame);
  EXPECT_GE((signal.at(1, 0).g - signal.at(0, 0).g) * 1023, 8);
  EXPECT_GE((signal.at(2, 0).g - signal.at(1, 0).g) * 1023, 8);
  EXPECT_NEAR(pq_decode(signal.at(2, 0).g), 796, 4);
}

TEST_F(Tonemap, HgigCeilingFallsFromThePeakToTheFullFrameLimitAsTheBrightAreaGrows) {
  input.display.full_frame_nits = 200;
  // The limit falls as a power of the area, so it is half way down, in stops, at 10^-0.5 of the screen.
  for (const auto& [lit, ceiling] : {std::pair{50, 800}, {100, 800}, {316, 400}, {1000, 200}}) {
    Image frame({40, 25}, grey(20));
    std::fill_n(frame.pixels.begin(), lit, grey(4000));
    EXPECT_NEAR(render(frame).at(0, 0).g, ceiling, 1) << lit;
  }
  EXPECT_EQ(plan_for({8, 8}).metadata.max_fall_nits, 200);
  EXPECT_EQ(plan_for({8, 8}).metadata.max_cll_nits, 800);
}

TEST_F(Tonemap, LinearClampsAtThePeakOrOnRequestAtWhite) {
  input.settings.tonemap.tone_operator = linear;
  const Image frame = patches({grey(100), grey(500), grey(5000)});
  EXPECT_LT(largest_difference(render(frame), patches({grey(100), grey(500), grey(800)})), 0.01);
  input.settings.tonemap.clamp_at_white = true;
  EXPECT_LT(largest_difference(render(frame), patches({grey(100), grey(203), grey(203)})), 0.01);
  EXPECT_EQ(plan_for({8, 8}).metadata.max_cll_nits, 203);
}

TEST_F(Tonemap, ContentThatFitsPassesUnchangedWhateverWhiteIs) {
  input.display.primaries = kDisplayP3;
  for (const ToneOperator chosen : {hgig, bt2390, linear, reinhard}) {
    input.settings.tonemap.tone_operator = chosen;
    for (const double white : {100, 203, 400}) {
      input.display.white_nits = white;
      EXPECT_LT(largest_delta_e(render(ramps(790)), ramps(790)), 0.1) << int(chosen) << " " << white;
    }
  }
}

TEST_F(Tonemap, Hdr10ThatFitsKeepsItsCodesUnderTheCompositorsOwnWhite) {
  input.display = {
      .peak_nits = 1600, .full_frame_nits = 1600, .black_nits = 0, .white_nits = 406, .signal_scale = 0.5};
  input.source = {.transfer = Transfer::pq, .primaries = kBt2020, .bits = 10};
  input.target = {};
  const Image frame = map_pixels(pq_signal(ramps(780)), [](const Rgb& signal) {
    return signal.map([](double value) { return std::round(value * 1023) / 1023; });
  });
  EXPECT_LT(largest_difference(render(frame), frame) * 1023, 0.01);
  EXPECT_NEAR(pq_decode(render(pq_signal(ramps(4000))).at(95, 0).g), 796, 4);
}

TEST_F(Tonemap, DecodesEachKindOfSource) {
  input.display.peak_nits = input.display.full_frame_nits = 2000;
  const Rgb signal{0.75, 0.5, 0.25};
  const Matrix from_bt2020 = convert_primaries(kBt2020, kBt709);
  const Matrix from_p3 = convert_primaries(kDisplayP3, kBt709);
  const std::pair<Source, Rgb> cases[] = {
      {{.transfer = Transfer::pq, .primaries = kBt2020}, from_bt2020 * signal.map(pq_decode)},
      {{.transfer = Transfer::hlg, .primaries = kBt2020}, from_bt2020 * hlg_decode(signal)},
      {{.transfer = Transfer::linear, .unit_nits = 80}, signal * 80},
      {{.transfer = Transfer::linear, .primaries = kBt2020}, from_bt2020 * signal * kWhite},
      {{.transfer = Transfer::extended_srgb}, signal.map(srgb_decode) * kWhite},
      {{.primaries = kDisplayP3},
       from_p3 * signal.map([](double value) { return std::pow(value, 2.2); }) * kWhite},
  };
  for (const auto& [source, nits] : cases) {
    input.source = source;
    input.source.bits = 32;
    EXPECT_LT(largest_delta_e(render(patches({signal})), patches({nits})), 0.1) << int(source.transfer);
  }
}

TEST_F(Tonemap, ExtendedSrgbArrivesAsP3Red) {
  input.source = {.transfer = Transfer::extended_srgb, .bits = 32};
  input.target = {};
  for (const Primaries& panel : {kBt2020, kDisplayP3}) {
    input.display.primaries = panel;
    const Rgb signal = render(patches({{1.09, -0.23, -0.15}})).at(0, 0).rgb();
    const Rgb xyz = rgb_to_xyz(kBt2020) * signal.map(pq_decode);
    EXPECT_NEAR(xyz.r / (xyz.r + xyz.g + xyz.b), 0.680, 0.003);
    EXPECT_NEAR(xyz.g / (xyz.r + xyz.g + xyz.b), 0.320, 0.002);
    EXPECT_NEAR(xyz.g, 0.229 * kWhite, 1);
  }
}

TEST_F(Tonemap, GamutCompressionMatchesItsReference) {
  input.source.primaries = kBt2020;
  for (const Primaries& panel : {kDisplayP3, kBt709}) {
    input.display.primaries = panel;
    const Image light = converted(ramps(400), kBt2020, panel, 1 / kWhite);
    Rgb reach;
    for (const FloatPixel& pixel : light.pixels) {
      const Rgb excess = gamut_excess(pixel.rgb());
      reach = {std::max(reach.r, excess.r), std::max(reach.g, excess.g), std::max(reach.b, excess.b)};
    }
    const Gamut gamut(panel);
    const Image expected =
        map_pixels(light, [&](const Rgb& color) { return compress_gamut(color, reach, gamut); });
    EXPECT_LT(largest_delta_e(render(ramps(400)), converted(expected, panel, kBt709, kWhite)), 0.5);
  }
}

TEST_F(Tonemap, SaturatedHighlightsKeepGradationUpToAStatedPeakOnANarrowerPanel) {
  input.source.primaries = kBt2020;
  input.display.primaries = kDisplayP3;
  input.settings.tonemap.source_peak_nits = 1000;
  const Image result = render(patches({{900, 0, 0}, {1000, 0, 0}}));
  EXPECT_GT(result.at(1, 0).r, result.at(0, 0).r * 1.02);
}

TEST_F(Tonemap, AnSdrScreenGetsMidTonesAndDistinctHighlights) {
  input.display = {.peak_nits = 100, .full_frame_nits = 100, .white_nits = 100};
  input.target = {.encoding = Encoding::sdr, .bits = 8};
  const Image result = render(patches({grey(26), grey(203), grey(500), grey(1000), grey(2000), grey(4000)}));
  EXPECT_NEAR(result.at(0, 0).g, std::pow(26 / kWhite, 1 / 2.2), 0.003);
  EXPECT_GT(result.at(1, 0).g, 0.78);
  for (uint32_t x = 2; x < 6; ++x) EXPECT_GT((result.at(x, 0).g - result.at(x - 1, 0).g) * 255, 3.5) << x;
  EXPECT_EQ(result.at(5, 0).g, 1);
  EXPECT_EQ(result.at(0, 1).g, 0);
}

TEST_F(Tonemap, AnSdrScreenShowsABrighterColouredLightAsPaler) {
  input.display.peak_nits = kWhite;
  input.target = {.encoding = Encoding::sdr};
  const Image expected = map_pixels(ramps(4000), [](const Rgb& nits) {
    return tone_map(hgig, nits / kWhite, {.source_peak = 4000 / kWhite, .pale_highlights = true})
        .map([](double light) { return std::pow(light, 1 / 2.2); });
  });
  EXPECT_LT(largest_difference(render(ramps(4000)), expected), 0.002);
  const Image blues = render(patches({{0, 0, 40}, {0, 0, 1000}, {0, 0, 4000}}));
  EXPECT_LT(blues.at(0, 0).r, 0.002);
  EXPECT_GT(blues.at(2, 0).r, blues.at(1, 0).r + 0.1);
}

TEST_F(Tonemap, NanAndInfinityStayInTheirOwnPixels) {
  input.settings.grade = {.adaptation = true, .bloom = true};
  for (const ToneOperator chosen : {hgig, exposure}) {
    input.settings.tonemap.tone_operator = chosen;
    const Image clean = render(ramps(1500));
    Image frame = ramps(1500);
    const std::array faults{grey(INFINITY), grey(NAN), grey(-INFINITY), Rgb{NAN, 5, INFINITY}};
    for (uint32_t y = 0; y < faults.size(); ++y) frame.at(0, y) = faults[y];
    Image result = render(frame);
    EXPECT_NEAR(result.at(0, 0).g, 800, 1);
    for (uint32_t y = 0; y < faults.size(); ++y) {
      EXPECT_TRUE(std::isfinite(dot(result.at(0, y).rgb(), grey(1))));
      result.at(0, y) = clean.at(0, y);
    }
    EXPECT_EQ(largest_difference(result, clean), 0);
  }
}

TEST_F(Tonemap, ThePeakComesFromTheSettingThenTheMetadataThenTheFrame) {
  const Image frame = patches({grey(1000), grey(2000)});
  const auto top = [&] { return render(frame).at(1, 0).g; };
  EXPECT_NEAR(top(), 800, 0.1);
  input.source.metadata = HdrMetadata{.max_nits = 4000};
  const float from_metadata = top();
  EXPECT_LT(from_metadata, 750);
  input.settings.tonemap.source_peak_nits = 9000;
  EXPECT_LT(top(), from_metadata - 5);
  input.settings.tonemap = {.use_metadata = false};
  EXPECT_NEAR(top(), 800, 0.1);
}

TEST(Metadata, IsBelievedOnlyWhenPlausible) {
  EXPECT_EQ(plausible_peak_nits({.max_nits = 4000, .max_cll_nits = 1500, .max_fall_nits = 400}), 1500);
  EXPECT_EQ(plausible_peak_nits({.max_nits = 4000, .max_cll_nits = 200, .max_fall_nits = 400}), 4000);
  EXPECT_EQ(plausible_peak_nits({.min_nits = 2000, .max_nits = 1000}), std::nullopt);
  for (const double nits : {0.0, -5.0, 1.0, 10000.0, 1e7, double{NAN}, double{INFINITY}}) {
    EXPECT_EQ(plausible_peak_nits({.max_nits = 1000, .max_cll_nits = nits}), 1000) << nits;
    EXPECT_EQ(plausible_peak_nits({.max_nits = nits, .max_cll_nits = nits}), std::nullopt) << nits;
  }
}

TEST_F(Tonemap, TheMeasuredPeakRisesQuicklyAndFallsSlowlyAtAnyFrameRate) {
  const Image dim({2, 8}, grey(700));
  Image bright = dim;
  bright.at(1, 6) = grey(4000);
  const float settled = render(bright).at(0, 0).g;
  std::vector<float> after_a_second;
  for (const int rate : {30, 120}) {
    EXPECT_NEAR(render(dim).at(0, 0).g, 700, 0.1);
    EXPECT_NEAR(hold(bright, 0.7, rate).at(0, 0).g, settled, 1);
    after_a_second.push_back(hold(dim, 1, rate).at(0, 0).g);
    EXPECT_NEAR(hold(dim, 10, 2).at(0, 0).g, 700, 0.1);
  }
  // The rows kept from the last three frames hold the peak for 0.075 s longer at the lower rate.
  EXPECT_NEAR(after_a_second[0], after_a_second[1], 7);
  EXPECT_GT(after_a_second[0], settled + 5);
  EXPECT_LT(after_a_second[0], 650);
}

TEST_F(Tonemap, AStillPictureStaysStill) {
  input.display = {.peak_nits = 800, .full_frame_nits = 100, .primaries = kBt709};
  input.source.primaries = kBt2020;
  const Image first = render(ramps(4000));
  for (int frame = 0; frame < 6; ++frame)
    EXPECT_LT(largest_difference(render(ramps(4000), 0.016), first), 0.01);
}

TEST_F(Tonemap, ALowerPeakHoldsFromTheNextFrame) {
  render(ramps(4000));
  input.display.peak_nits = input.display.full_frame_nits = 300;
  const Image result = render(ramps(4000), 0.016);
  EXPECT_NEAR(result.at(95, 0).g, 300, 0.1);
  EXPECT_LT(result.at(92, 0).g, 299);
}

TEST_F(Tonemap, NumbersChangeOnlyUniforms) {
  input.settings.grade = {.exposure_stops = 0, .adaptation = true, .bloom = true};
  const Plan before = plan_for({64, 64});
  for (const Key& key : all_keys()) {
    if (key.kind == Key::Kind::number &&
        (key.name.starts_with("tonemap.") || key.name.starts_with("grade."))) {
      key.set(input.settings, key.range.max);
    }
  }
  input.display = {.peak_nits = 400, .full_frame_nits = 250, .black_nits = 0.3, .white_nits = 400};
  input.source.metadata = HdrMetadata{.max_nits = 4000};
  const Plan after = plan_for({64, 64});
  EXPECT_TRUE(after.program == before.program);
  EXPECT_FALSE(after.uniforms == before.uniforms);
}

}  // namespace
}  // namespace hdrlift::test
