#include <cmath>

#include "tests/expand/fixture.hpp"

namespace hdrlift::test {
namespace {

constexpr Extent kPicture{240, 180};

/// Bars of these widths on each side, and above and below.
constexpr Extent kBars[] = {{93, 0}, {0, 31}, {40, 22}};

Image in_bars(const Image& picture, Extent bars) {
  Image screen({picture.size.width + 2 * bars.width, picture.size.height + 2 * bars.height});
  for (uint32_t y = 0; y < picture.size.height; ++y)
    std::copy_n(&picture.at(0, y), picture.size.width, &screen.at(bars.width, bars.height + y));
  return screen;
}

Image without_bars(const Image& screen, Extent bars) {
  return painted(kPicture, [&](double x, double y) {
    return screen.at(static_cast<uint32_t>(x) + bars.width, static_cast<uint32_t>(y) + bars.height).rgb();
  });
}

using Bars = Expansion;

TEST_F(Bars, SnowIsAsBrightBetweenThemAsWithout) {
  const Image snow = painted(kPicture, [](double x, double y) {
    return grey(y < 54 ? 0.55 + y / 900 : 0.94 + 0.05 * std::sin(x / 19) * std::cos(y / 12));
  });
  const double alone = mean_luminance(render(snow));
  for (const Extent bars : kBars)
    EXPECT_NEAR(mean_luminance(without_bars(render(in_bars(snow, bars)), bars)), alone, kUnnoticed * alone);
}

TEST_F(Bars, BloomStopsAtThemToThePixel) {
  input.settings.grade.bloom = true;
  for (const Extent bars : kBars) {
    const Image result = render(in_bars(lamp(kPicture, 6, 6, 12), bars));
    const Image picture = without_bars(result, bars);
    EXPECT_EQ(largest_difference(result, in_bars(picture, bars)), 0) << bars.width;
    // The glow reaches the picture's first row and column.
    const double unlit = sdr_nits(lamp(kPicture, 6, 6, 12)).at(0, 30).g;
    EXPECT_GT(std::min(picture.at(0, 30).g, picture.at(30, 0).g), unlit + 0.1) << bars.width;
  }
}

TEST_F(Bars, StayWhileTheSceneIsDarkAndGoWhenTheyAreLit) {
  input.settings.grade.bloom = true;
  const Extent bars = kBars[0];
  const Image alone_in_the_dark =
      painted(kPicture, [](double x, double y) { return grey(std::hypot(x - 12, y - 20) < 12 ? 1 : 0); });
  render(in_bars(Image(kPicture, grey(0.3)), bars));
  EXPECT_EQ(render(in_bars(alone_in_the_dark, bars), 1 / 60.0).at(bars.width - 1, 20).g, 0);
  render(Image(in_bars(alone_in_the_dark, bars).size, grey(0.3)), 1 / 60.0);
  // With no straight edge, black is the night.
  EXPECT_GT(render(in_bars(alone_in_the_dark, bars), 1 / 60.0).at(bars.width - 1, 20).g, 0.1);
}

}  // namespace
}  // namespace hdrlift::test
