#include <cmath>
#include <limits>

#include "core/image/text.hpp"
#include "tests/expand/fixture.hpp"

namespace hdrlift::test {
namespace {

constexpr Extent kSize{640, 360};

/// How a HUD is drawn. Its font is not one that the constants were fitted to.
struct Style {
  const char* name = "plain";
  double line_height = 28;
  Rgb color = grey(1);
  double opacity = 1;
  bool crisp = false;
};

/// A subtitle, a bar and a crosshair.
Coverage hud_shapes(const Style& style) {
  Coverage ink(kSize);
  draw_text(ink, "Hold the bridge, 42 left", 21, 250, style.line_height);
  for (uint32_t y = 0; y < kSize.height; ++y) {
    for (uint32_t x = 0; x < kSize.width; ++x) {
      const auto inside = [&](uint32_t left, uint32_t top, uint32_t width, uint32_t height) {
        return x - left < width && y - top < height;
      };
      uint8_t& pixel = ink.at(x, y);
      if (inside(19, 21, 150, 13) || inside(309, 179, 22, 2) || inside(319, 169, 2, 22)) pixel = 255;
      if (style.crisp) pixel = pixel > 127 ? 255 : 0;
    }
  }
  return ink;
}

Image under(const Coverage& ink, const Style& style, Image scene) {
  for (size_t index = 0; index < ink.pixels.size(); ++index)
    scene.pixels[index] =
        mix(scene.pixels[index].rgb(), style.color, style.opacity * ink.pixels[index] / 255);
  return scene;
}

class Hud : public Expansion {
 protected:
  /// The 95th percentile, over the HUD's solid pixels, of their light as a multiple of what it is in SDR.
  double hud_gain(const Coverage& ink, const Image& frame, const Image& result) const {
    const Image sdr = sdr_nits(frame);
    std::vector<double> gains;
    for (size_t index = 0; index < ink.pixels.size(); ++index) {
      if (ink.pixels[index] > 230)
        gains.push_back(luminance(result.pixels[index]) / luminance(sdr.pixels[index]));
    }
    std::sort(gains.begin(), gains.end());
    return gains.at(gains.size() * 95 / 100);
  }

  double hud_gain(const Style& style, const Image& scene) {
    const Coverage ink = hud_shapes(style);
    const Image frame = under(ink, style, scene);
    return hud_gain(ink, frame, render(frame));
  }

  Image night = lamp(kSize, 520, 80, 14);
};

TEST_F(Hud, StaysAtItsSdrLightInEveryStyle) {
  for (const Style& style : {Style{}, Style{.name = "crisp", .crisp = true}, Style{"small", 16},
                             Style{"large", 56}, Style{"yellow", 28, {1, 0.85, 0.1}},
                             Style{"red", 28, {1, 0.2, 0.15}}, Style{"translucent", 28, grey(1), 0.8}}) {
    for (const Image& scene : {night, ground(kSize)})
      EXPECT_LT(hud_gain(style, scene), kMostHudNits / kWhite) << style.name;
  }
}

/// A white bar, whose upper edge is at the line `top`.
Image bar_on_evening_sky(int top) {
  return painted(kSize, [&](double x, double y) {
    if (x > 220 && x < 410 && y > top && y < top + 14) return grey(1);
    const Rgb sky = mix(Rgb{0.95, 0.92, 0.88}, Rgb{0.89, 0.78, 0.71}, std::clamp(y / 30 - 3, 0.0, 1.0));
    return mix(sky, grey(0.4), std::min(std::hypot(x - 315, 2 * y - 200) / 300, 1.0) * 0.9);
  });
}

TEST_F(Hud, ABarOnAnEveningSkyIsHeldWhereverItLiesOnTheCells) {
  for (int top = 96; top < 104; ++top)
    EXPECT_LT(render(bar_on_evening_sky(top)).at(315, top + 7).g, kMostHudNits) << top;
}

// A GPU may round the luma of two equal pixels differently. lavapipe does not, so the frame brings the error.
TEST_F(Hud, IsFoundAlikeWhenEqualPixelsDifferByARoundingError) {
  input.source.bits = 32;
  for (const int top : {96, 99, 103}) {
    const Image exact = bar_on_evening_sky(top);
    const Image rounded = painted(kSize, [&](double x, double y) {
      const double error = std::fmod(x + y, 2) * std::numeric_limits<float>::epsilon();
      return exact.at(static_cast<uint32_t>(x), static_cast<uint32_t>(y)).rgb() * (1 - error);
    });
    // One nit is half of a 10-bit code at white.
    EXPECT_LT(largest_difference(render(rounded), render(exact)), 1) << top;
  }
}

TEST_F(Hud, IsExpandedWhenProtectionIsOff) {
  settings.protect_hud = false;
  EXPECT_GT(hud_gain({}, night), 1.5);
}

// Or lamps would blink whenever a subtitle comes or goes.
TEST_F(Hud, LeavesALampAsBrightAsItWas) {
  const double alone = render(night).at(520, 80).g;
  EXPECT_NEAR(render(under(hud_shapes({}), {}, night)).at(520, 80).g, alone, kUnnoticed * alone);
}

// Sharpening leaves a dark rim around a light, much like the outline of a HUD.
TEST_F(Hud, IsNotASharpenedLamp) {
  for (const double radius : {4.0, 6.0, 9.0}) {
    const auto light = [&](double x, double y) {
      const double distance = std::hypot(x - 163.3, y - 91.7) / radius;
      return 0.12 + 0.02 * std::sin(1.7 * x) * std::cos(2.3 * y) + 20 / (1 + std::pow(distance, 12));
    };
    const Image frame = painted(kSmall, [&](double x, double y) {
      const double around = (light(x - 1, y) + light(x + 1, y) + light(x, y - 1) + light(x, y + 1)) / 4;
      const Rgb sharpened = Rgb{1, 0.8, 0.6} * (light(x, y) + 0.6 * (light(x, y) - around));
      return sharpened.map([](double value) { return std::pow(std::clamp(value, 0.0, 1.0), 1 / 2.2); });
    });
    EXPECT_GT(luminance(render(frame).at(163, 91)), kLeastLightNits) << radius;
  }
}

// Its core is as even and as pure as a coloured bar.
TEST_F(Hud, IsNotAFireOrANeonLamp) {
  for (const Rgb& color : {Rgb{1, 0.4, 0}, Rgb{0, 0.7, 1}, Rgb{1, 0, 0.5}}) {
    const Image frame = painted(kSize, [&](double x, double y) {
      const double light = 0.05 + 8 / std::pow(1 + std::pow(std::hypot(x - 300, y - 170) / 25, 2), 1.5);
      return (color * light).map([](double value) { return std::pow(std::min(value, 1.0), 1 / 2.2); });
    });
    EXPECT_GT(render(frame).at(300, 170).rgb().max(), kLeastLightNits) << color.g;
  }
}

// A smooth sky is where a dark smudge under a bar would show most.
TEST_F(Hud, CastsNoHaloOnABrightSky) {
  const Image sky = painted(kSize, [](double x, double y) {
    return mix(Rgb{0.6, 0.74, 0.86} * (1 + x / 2e4 + y / 4e3), grey(0.3), std::clamp(y / 40 - 2, 0.0, 1.0));
  });
  const Image alone = render(sky);
  const Image result = render(under(hud_shapes({}), {}, sky));
  for (uint32_t y = 35; y < 66; ++y)
    ASSERT_NEAR(result.at(90, y).b, alone.at(90, y).b, kUnnoticed * alone.at(90, y).b) << y;
}

TEST_F(Hud, StaysBrighterThanAPaleBackdrop) {
  const Image floor = painted(kSize, [](double x, double y) {
    return grey(std::clamp(1.4 - std::abs(y - 265) / 70, 0.3, 0.9) + x / 2e4);
  });
  const Image result = render(under(hud_shapes({}), {}, floor));
  EXPECT_GT(render(floor).at(120, 282).g, kWhite);
  // White text is faint there in SDR already. To stay readable it keeps at least half of that contrast.
  EXPECT_LT(result.at(120, 282).g, (sdr_nits(floor).at(120, 282).g + kWhite) / 2);
}

TEST_F(Hud, IsProtectedFromItsFirstFrame) {
  const Coverage ink = hud_shapes({});
  const Image frame = under(ink, {}, night);
  render(night);
  EXPECT_LT(hud_gain(ink, frame, render(frame, 1 / 240.0)), kMostHudNits / kWhite);
}

TEST_F(Hud, APanelThatOpensDoesNotFlash) {
  const Image frame = painted(
      kSize, [](double x, double y) { return grey(x > 100 && x < 240 && y > 100 && y < 190 ? 1 : 0.4); });
  render(Image(kSize, grey(0.4)));
  EXPECT_LT(highest(render(frame, 1 / 240.0)), kMostHudNits);
}

/// A ring whose edges fade over `blur` pixels.
Coverage blurred_ring(double blur) {
  Coverage ink(kSmall);
  for (uint32_t y = 0; y < kSmall.height; ++y) {
    for (uint32_t x = 0; x < kSmall.width; ++x) {
      const double from_ring = std::abs(std::hypot(x - 160.0, y - 90.0) - 20);
      ink.at(x, y) = static_cast<uint8_t>(255 * std::clamp(1 - (from_ring - 1.5) / blur, 0.0, 1.0));
    }
  }
  return ink;
}

TEST_F(Hud, ABlurredOneIsFoundByStayingStillWhileTheSceneMoves) {
  const auto gain_after = [&](int frames, double speed, const Coverage& ink) {
    Image frame = under(ink, {}, ground(kSmall));
    Image result = render(frame);
    for (int index = 1; index <= frames; ++index) {
      frame = under(ink, {}, ground(kSmall, speed * index));
      result = render(frame, 1 / 15.0);
    }
    return hud_gain(ink, frame, result);
  };
  // The least blurred ring that passes for a light in a single frame, so that only stillness can find it.
  // Half as bright again, a crosshair plainly glows. Two seconds into play it must look like any other HUD.
  double blur = 3;
  while (blur < 8 && gain_after(0, 0, blurred_ring(blur)) <= 1.5) blur += 0.25;
  EXPECT_GT(gain_after(30, 0, blurred_ring(blur)), 1.5) << blur;
  EXPECT_LT(gain_after(30, 3, blurred_ring(blur)), kMostHudNits / kWhite) << blur;
}

TEST_F(Hud, FollowsItsOwnBrightness) {
  const double lamp_nits = render(night).at(520, 80).g;
  for (const double brightness : {0.5, 1.5}) {
    settings.hud_brightness = brightness;
    EXPECT_NEAR(hud_gain({.crisp = true}, night), brightness, kUnnoticed * brightness);
    EXPECT_NEAR(render(night).at(520, 80).g, lamp_nits, 0.01 * lamp_nits);
  }
}

TEST_F(Hud, ItsNitsWinOverItsBrightnessWhateverWhiteIs) {
  settings.hud_brightness = 2;
  settings.hud_nits = 120;
  for (const double white : {203, 300}) {
    input.display.white_nits = white;
    EXPECT_NEAR(render(under(hud_shapes({}), {}, night)).at(90, 27).g, 120, kUnnoticed * 120) << white;
  }
}

TEST_F(Hud, ARectangleProtectsExactlyWhatIsInIt) {
  settings.hud_rects = {{0, 0, 0, 0}, {0, 0.9, 0.1, 0.1}, {0.75, 0.1, 40.0 / 640, 0.3}};
  const Image result = render(night);
  EXPECT_NEAR(result.at(519, 80).g, kWhite, 0.01);
  EXPECT_GT(result.at(520, 80).g, kLeastLightNits);
}

TEST_F(Hud, TheViewMarksItAndNotTheLamp) {
  input.settings.output.view = View::hud;
  const Image view = render(under(hud_shapes({}), {}, night));
  EXPECT_GT(view.at(90, 27).g, 10 * view.at(90, 27).r);
  EXPECT_NEAR(view.at(520, 80).g / view.at(520, 80).r, 1, 0.1);
}

}  // namespace
}  // namespace hdrlift::test
