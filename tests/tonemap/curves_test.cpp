#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "core/color/gamut.hpp"
#include "core/color/hlg.hpp"
#include "core/color/itp.hpp"
#include "core/color/tonemap.hpp"

namespace hdrlift {
namespace {

using enum ToneOperator;
constexpr double kWhite = kReferenceWhiteNits;

double mapped(ToneOperator tone_operator, double level, const ToneRange& range) {
  return tone_map(tone_operator, grey(level), range).g;
}

double hue_degrees(const Rgb& bt709) {
  const Rgb itp = ictcp(convert_primaries(kBt709, kBt2020) * bt709 * 100);
  return std::atan2(itp.g / 2, itp.b) * 180 / std::numbers::pi;
}

TEST(Operators, AreFiniteMonotonicAndWithinThePeakAtAnyHeadroom) {
  for (const auto tone_operator : {hgig, bt2390, linear, reinhard, agx, exposure, filmic, aces}) {
    for (const double ceiling : {0.05, 0.7, 1.0, 1.3, 4.0, 49.0, 1000.0}) {
      // Only hgig's ceiling can fall below white.
      if (ceiling < 1 && tone_operator != hgig) continue;
      for (const double peak : {1.0, 4.0, 4.001, 49.0, 1000.0}) {
        const ToneRange range{.source_peak = peak, .ceiling = ceiling, .black = 0.02};
        double last = mapped(tone_operator, 0, range);
        for (int step = 0; step < 520; ++step) {
          const double level = 1e-7 * std::pow(1.05, step);
          const double next = mapped(tone_operator, level, range);
          ASSERT_TRUE(next >= last * (1 - 1e-6) && next <= ceiling * (1 + 1e-9))
              << int(tone_operator) << " at " << level << " of " << peak << " onto " << ceiling << ": "
              << next;
          last = next;
        }
      }
    }
  }
}

TEST(Operators, Bt2390MeetsTheReferenceValues) {
  const ToneRange range{.source_peak = 4000 / kWhite, .ceiling = 1000 / kWhite};
  for (const auto& [in, out] :
       {std::pair{100.0, 100.0}, {499.40, 499.40}, {1000, 814.61}, {2000, 974.94}, {4000, 1000}}) {
    EXPECT_NEAR(mapped(bt2390, in / kWhite, range) * kWhite, out, 0.01);
  }
  EXPECT_LT(mapped(bt2390, 520 / kWhite, range) * kWhite, 519.9);
}

TEST(Operators, ReinhardTakesWhiteToTheHeadroomAndIsLinearOnceItFits) {
  // Equation 4 of Reinhard and others, 2002: 1 (1 + 1 / 16) / (1 + 1).
  EXPECT_NEAR(mapped(reinhard, 1, {.source_peak = 4, .ceiling = 1}), 0.53125, 1e-9);
  EXPECT_NEAR(mapped(reinhard, 8, {.source_peak = 8, .ceiling = 3}), 3, 1e-9);
  for (const double level : {0.1, 3.0, 4.5, 9.0}) {
    EXPECT_NEAR(mapped(reinhard, level, {.source_peak = 4, .ceiling = 5}), std::min(level, 5.0), 1e-9);
  }
}

TEST(Operators, AgxKeepsItsShadowsAndMiddleGreyAtAnyHeadroom) {
  for (const double ceiling : {1, 5, 49}) {
    const ToneRange range{.source_peak = kFilmWhitePoint * ceiling, .ceiling = ceiling};
    EXPECT_NEAR(mapped(agx, 0.18, range), 0.18, 1e-4);
    // x^1.25 / (x^1.25 + a), with a = (1 / 0.18 - 1) 0.18^1.25.
    EXPECT_NEAR(mapped(agx, 0.05, range), 0.04239, 1e-4);
    EXPECT_NEAR(mapped(agx, range.source_peak, range), ceiling, 1e-3 * ceiling);
  }
}

TEST(Operators, ExposureTakesTheAverageToOneLessOneOverE) {
  EXPECT_NEAR(mapped(exposure, 0.3, {.average = 0.3}), 0.632121, 1e-6);
  EXPECT_NEAR(mapped(exposure, 1.2, {.ceiling = 4, .average = 0.3}), 4 * 0.632121, 1e-5);
}

TEST(Operators, HgigKeepsShadowDetailAboveTheBlackLevelAndBlackBlack) {
  const ToneRange range{.source_peak = 20, .ceiling = 4, .black = 0.1 / kWhite};
  EXPECT_EQ(mapped(hgig, 0, range), 0);
  double last = pq_encode(0.1);
  for (const double nits : {0.01, 0.03, 0.06, 0.1, 0.2}) {
    const double next = pq_encode(mapped(hgig, nits / kWhite, range) * kWhite);
    EXPECT_GT(next, last + 1 / 1023.0) << nits;
    last = next;
  }
}

TEST(Hlg, MatchesBt2408) {
  EXPECT_NEAR(hlg_decode(grey(0.75)).g, 203, 0.2);
  EXPECT_NEAR(hlg_decode(grey(0.38)).g, 26, 0.3);
  EXPECT_NEAR(hlg_decode(grey(1)).g, 1000, 0.01);
}

TEST(GamutCompression, MovesNothingWhenAllFitsAndNeverColoursWellInside) {
  const Gamut gamut(kBt709);
  EXPECT_EQ(compress_gamut({1, 0, 0}, {}, gamut), (Rgb{1, 0, 0}));
  EXPECT_EQ(compress_gamut({1, 0.05, 0.3}, grey(1), gamut), (Rgb{1, 0.05, 0.3}));
  EXPECT_EQ(compress_gamut({-1, -2, 0}, grey(1), gamut), Rgb{});
}

TEST(GamutCompression, KeepsHueAndGradationFromGreyToTheEdgeOfBt2020) {
  const Gamut gamut(kBt709);
  for (int degrees = 0; degrees < 360; degrees += 10) {
    const auto wave = [&](int offset) {
      return std::clamp(0.5 + std::cos((degrees - offset) * std::numbers::pi / 180), 0.0, 1.0);
    };
    const Rgb edge = convert_primaries(kBt2020, kBt709) * Rgb{wave(0), wave(120), wave(240)};
    Rgb last = grey(0.3);
    for (int step = 1; step <= 100; ++step) {
      const Rgb color = mix(grey(0.3), edge, step / 100.0);
      const Rgb fitted = compress_gamut(color, gamut_excess(edge), gamut);
      const Rgb change = fitted - last;
      SCOPED_TRACE(testing::Message() << degrees << " degrees, step " << step);
      ASSERT_GE(fitted.min(), 0);
      ASSERT_LE(fitted.max(), color.max() + 1e-9);
      ASSERT_LT(fitted.min() / fitted.max(), last.min() / last.max());
      ASSERT_LT(dot(change, change), 0.03 * 0.03);
      ASSERT_LT(std::abs(std::remainder(hue_degrees(fitted) - hue_degrees(color), 360)), 7.5);
      last = fitted;
    }
  }
}

}  // namespace
}  // namespace hdrlift
