#include <cmath>
#include <limits>
#include <random>

#include "tests/scene/world.hpp"

namespace hdrlift::test {
namespace {

using TruePicture = Reading;

double sdr_nits(const Image& frame, Spot spot) {
  const Rgb signal = pixel_at(frame, spot);
  return kWhiteNits *
         dot(signal.map([](double value) { return std::pow(value, 2.2); }), {0.2126, 0.7152, 0.0722});
}

/// Three white bars, as of text.
void write_on(Image& frame, uint32_t left, uint32_t top, uint32_t width) {
  for (uint32_t line = 0; line < 3; ++line) fill(frame, left, top + 5 * line, {width, 2}, grey(1));
}

void expect_white_writing(const Image& nits, uint32_t left, uint32_t top, uint32_t width) {
  for (uint32_t line = 0; line < 3; ++line)
    EXPECT_NEAR(brightest_in(nits, left, top + 5 * line, {width, 2}), kWhiteNits, 4);
}

/// No halo and no doubled edge: going out from the bright lamp, the light never rises again by much.
void expect_one_edge(const Image& nits, const Image& frame) {
  for (const Spot step : {Spot{1, 0}, Spot{-1, 0}, Spot{0, 1}, Spot{0, -1}}) {
    double least_gain = 1e9;
    for (int distance = 8; distance < 30; ++distance) {
      const Spot spot{kBrightLamp.x + distance * step.x, kBrightLamp.y + distance * step.y};
      const double gain = nits_at(nits, spot) / sdr_nits(frame, spot);
      EXPECT_LT(gain, 1.15 * least_gain) << distance << " pixels along " << step.x << ", " << step.y;
      least_gain = std::min(least_gain, gain);
    }
  }
}

TEST_F(TruePicture, LampsThatClipAlikeGetThePortsLightAndMidTonesStay) {
  for (const Curve curve : {clip, reinhard, aces}) {
    Image frame = finished(world(), curve);
    write_on(frame, 20, 10, 80);
    write_on(frame, 20, 190, 80);
    const Image nits = show(frame, {{world()}});
    expect_lamps(nits, curve);
    expect_white_writing(nits, 20, 10, 80);
    expect_white_writing(nits, 20, 190, 80);
    // Debanding may move a pixel by half a code.
    EXPECT_NEAR(nits_at(nits, kGround), sdr_nits(frame, kGround), 0.5);
    const double sky = world().at(190, 12).g;
    EXPECT_NEAR(nits.at(190, 12).g, kWhiteNits * port_light(sky, curve),
                0.06 * kWhiteNits * port_light(sky, curve));
  }
}

TEST_F(TruePicture, EffectsAfterTheBufferNeitherStopItNorLeaveHalos) {
  const Image light = world();
  const Image glow =
      blurred(blurred(map_pixels(light,
                                 [](const Rgb& color) {
                                   return color.map([](double value) { return std::max(value - 1, 0.0); });
                                 }),
                      10),
              10);
  const auto from = [](const Image& image, double x, double y) {
    return image.at(static_cast<uint32_t>(std::clamp(x, 0.0, kWindow.width - 1.0)), static_cast<uint32_t>(y))
        .rgb();
  };
  const auto corner = [](double x, double y) {
    return std::pow(x / kWindow.width - 0.5, 2) + std::pow(y / kWindow.height - 0.5, 2);
  };
  std::mt19937 random(1);
  std::normal_distribution<double> grain(1, 0.015);
  const Image plain = finished(light, reinhard);
  const std::pair<const char*, Image> cases[] = {
      {"bloom", finished(each_pixel(light, [&](const Rgb& color, double x,
                                               double y) { return color + from(glow, x, y) * 0.1; }),
                         reinhard)},
      {"a vignette", finished(each_pixel(light, [&](const Rgb& color, double x,
                                                    double y) { return color * (1.08 - corner(x, y)); }),
                              reinhard)},
      {"a vignette after the curve",
       each_pixel(plain,
                  [&](const Rgb& signal, double x, double y) { return signal * (1 - 0.4 * corner(x, y)); })},
      {"a grade", map_pixels(plain,
                             [](const Rgb& signal) {
                               return mix(grey(signal.g), signal, 0.7) * Rgb{1, 0.98, 0.92};
                             })},
      {"grain", map_pixels(plain, [&](const Rgb& signal) { return signal * grain(random); })},
      {"fringes", finished(each_pixel(light,
                                      [&](const Rgb& color, double x, double y) {
                                        return Rgb{from(light, x - 1, y).r, color.g, from(light, x + 1, y).b};
                                      }),
                           reinhard)},
      {"local exposure",
       finished(each_pixel(light, [](const Rgb& color, double,
                                     double y) { return color * std::exp2((y - 130) / 400); }),
                reinhard)},
      {"jitter", finished(world(0.5), reinhard)},
  };
  for (const auto& [name, drawn] : cases) {
    SCOPED_TRACE(name);
    Image frame = map_pixels(drawn, [](const Rgb& signal) {
      return signal.map([](double value) { return std::round(255 * std::min(value, 1.0)) / 255; });
    });
    write_on(frame, 20, 10, 80);
    const Image nits = show(frame, {{light}});
    // A quarter is a third of a stop; guessing gives both lamps the same light.
    expect_lamps(nits, reinhard, 0.25);
    expect_white_writing(nits, 20, 10, 80);
    expect_one_edge(nits, frame);
  }
}

TEST_F(TruePicture, ALampKeepsItsLightInsideAStrongGlow) {
  const Image light = world();
  const Image glowing = each_pixel(light, [](const Rgb& color, double x, double y) {
    return color + grey(1.5 * std::exp(-std::pow(std::hypot(x - kBrightLamp.x, y - kBrightLamp.y) / 26, 2)));
  });
  const Image frame = finished(glowing, reinhard);
  const Image nits = show(frame, {{light}});
  expect_lamps(nits, reinhard, 0.15);
  expect_one_edge(nits, frame);
}

TEST_F(TruePicture, AColouredBarOverABusyUpscaledSceneStaysAsItIs) {
  const auto busy = [](Extent size) {
    const double scale = static_cast<double>(kWindow.width) / size.width;
    return each_pixel(world(0, size), [&](const Rgb& light, double x, double y) {
      return light * std::exp2(y * scale > 160 ? 2 * std::sin(x * scale / 2) * std::cos(y * scale / 3) : 0);
    });
  };
  for (const Rgb& codes : {Rgb{90, 255, 110}, Rgb{120, 190, 255}, Rgb{255, 70, 60}}) {
    for (const uint32_t height : {14U, 7U}) {
      Image frame = finished(busy(kWindow), aces);
      fill(frame, 200, 170, {120, height}, codes / 255);
      const Image nits = show(frame, {{busy({192, 108})}});
      ASSERT_TRUE(gpu.scene_status().is_read());
      EXPECT_LT(brightest_in(nits, 200, 170, {120, height}), 1.1 * sdr_nits(frame, {260, 175}))
          << codes.r << ", " << height;
    }
  }
}

TEST_F(TruePicture, ColouredTextAsBrightAsTheSkyBehindItStaysAsItIs) {
  Image frame = finished(world(), aces);
  for (uint32_t line = 0; line < 3; ++line) fill(frame, 20, 20 + 5 * line, {80, 2}, Rgb{255, 235, 130} / 255);
  const Image nits = show(frame, {{world()}});
  EXPECT_NEAR(brightest_in(nits, 20, 25, {80, 2}), sdr_nits(frame, {50, 25}), 4);
  EXPECT_GT(nits_at(nits, {50, 23}), 1.2 * sdr_nits(frame, {50, 23})) << "between the lines";
}

TEST_F(TruePicture, AColouredLampHasNoHoleInAGameThatKeepsItsColour) {
  const Image light = each_pixel(world(), [](const Rgb& color, double x, double y) {
    return std::hypot(x - kBrightLamp.x, y - kBrightLamp.y) < 30 && color.r > 0.5
               ? Rgb{color.r, 0.4 + color.g / 20, 0.4 + color.b / 40}
               : color;
  });
  const Image frame = finished(
      map_pixels(light, [](const Rgb& color) { return color * (reinhard(color.max()) / color.max()); }),
      clip);
  const Image nits = show(frame, {{light}});
  ASSERT_TRUE(gpu.scene_status().is_read());
  // Inside its core the lamp is even, and well above white.
  for (uint32_t x = 260; x <= 280; ++x) {
    EXPECT_GT(nits.at(x, 130).r, 3 * kWhiteNits) << x;
    EXPECT_NEAR(nits.at(x, 130).r, nits.at(270, 130).r, 0.05 * nits.at(270, 130).r) << x;
  }
}

// As Deband.HalvesTheErrorOfASlowGradient, which is for guessed light.
TEST_F(TruePicture, ASlowGradientIsDebanded) {
  const auto code_at = [](double x) { return 60 + x / 40; };
  const Image light = each_pixel(world(), [&](const Rgb& color, double x, double y) {
    return y > 160 ? grey(std::pow(code_at(x) / 255, 2.2)) : color;
  });
  const auto error_codes = [&](bool deband) {
    settings.deband = deband;
    const Image nits = show(finished(light, clip), {{light}});
    EXPECT_TRUE(gpu.scene_status().is_read());
    double sum = 0;
    for (uint32_t x = 0; x < kWindow.width; ++x)
      sum += std::pow(255 * std::pow(nits.at(x, 200).g / kWhiteNits, 1 / 2.2) - code_at(x + 0.5), 2);
    return std::sqrt(sum / kWindow.width);
  };
  EXPECT_LT(error_codes(true), 0.5 * error_codes(false));
}

TEST_F(TruePicture, AFrameWithNoSceneRunsNoPassForOne) {
  const Image frame = finished(world(), aces);
  const auto exposes = [&](const std::vector<DrawnImage>& drawn) {
    gpu.offer(drawn);
    return std::ranges::count(gpu.time(make_plan(input), frame, 1).passes, "scene expose", &PassTime::name) >
           0;
  };
  EXPECT_FALSE(exposes({}));
  EXPECT_TRUE(exposes({{world()}}));
}

TEST_F(TruePicture, ASceneThatClipsWithTheFrameKeepsMostOfTheGuess) {
  input.display.peak_nits = 800;
  const Image frame = finished(world(), clip);
  const double guess = nits_at(guessed(frame), kBrightLamp);
  ASSERT_GT(guess, 2 * kWhiteNits);
  // Its scale is not a finished picture's, so it is read.
  const Image nits =
      show(frame, {{times(map_pixels(world(), [](const Rgb& light) { return light.map(clip); }), 20)}});
  ASSERT_TRUE(gpu.scene_status().is_read());
  EXPECT_GT(nits_at(nits, kBrightLamp), 0.7 * guess);
}

TEST_F(TruePicture, AClippedLightTakesAsMuchOfTheScenesColourAsIsAsked) {
  const Image light = each_pixel(world(), [](const Rgb& color, double, double) {
    return color.r > 2 ? Rgb{1, 0.5, 0.25} * color.r : color;
  });
  const auto blue_for_red = [&](double amount) {
    settings.scene_color = amount;
    const Rgb lamp = pixel_at(show(finished(light, clip), {{light}}), kBrightLamp);
    return lamp.b / lamp.r;
  };
  EXPECT_NEAR(blue_for_red(0), 1, 0.01);
  // Halfway between white and (1, 0.5, 0.25) at the same luminance.
  EXPECT_NEAR(blue_for_red(0.5), (1 + 0.25 / 0.588) / (1 + 1 / 0.588), 0.03);
  EXPECT_NEAR(blue_for_red(1), 0.25, 0.03);
}

TEST_F(TruePicture, ALampStaysSepiaUnderASepiaGrade) {
  const Image light = each_pixel(world(), [](const Rgb& color, double, double) {
    return color.r > 2 ? Rgb{0.3, 0.5, 1} * color.r : color;
  });
  const Image frame = map_pixels(finished(light, clip), [](const Rgb& signal) {
    return (Rgb{255, 235, 200} * luminance_of(signal)).map([](double code) {
      return std::round(code) / 255;
    });
  });
  const Rgb lamp = pixel_at(show(frame, {{light}}), kBrightLamp);
  ASSERT_TRUE(gpu.scene_status().is_read());
  EXPECT_NEAR(lamp.b / lamp.r, std::pow(200 / 255.0, 2.2), 0.05);
}

TEST_F(TruePicture, APanelOverALampShowsNothingOfIt) {
  for (const double signal : {1.0, 0.8, 0.3}) {
    SCOPED_TRACE(signal);
    Image frame = finished(world(), aces);
    fill(frame, 215, 80, {112, 100}, grey(std::round(255 * signal) / 255));
    const Image nits = show(frame, {{world()}});
    EXPECT_NEAR(brightest_in(nits, 215, 80, {112, 100}), sdr_nits(frame, kBrightLamp), 2);
    EXPECT_GT(nits_at(nits, kDimLamp), 0.8 * kWhiteNits * port_light(4, aces));
  }
}

TEST_F(TruePicture, WhiteTextStaysWhiteAsALampPassesBehindIt) {
  Image nits;
  for (int pan = -60; pan <= 0; pan += 3) {
    const Image light = world(pan);
    Image frame = finished(light, aces);
    write_on(frame, 262, 124, 16);
    nits = play(frame, {{light}});
  }
  expect_white_writing(nits, 262, 124, 16);
  EXPECT_GT(nits_at(nits, {270, 127}), 5 * kWhiteNits) << "between the lines";
}

TEST_F(TruePicture, ThePlayersControlsAndTheDisplaysLimitsHold) {
  Image frame = finished(world(), aces);
  write_on(frame, 20, 190, 80);
  const auto with = [&](const std::function<void()>& change) {
    const PlanInput before = input;
    change();
    Image nits = show(frame, {{world()}});
    input = before;
    return nits;
  };
  const double natural = nits_at(with([] {}), kDimLamp);
  EXPECT_NEAR(nits_at(with([&] { settings.strength = 0; }), kBrightLamp), kWhiteNits, 0.5);
  EXPECT_NEAR(nits_at(with([&] { settings.strength = 0.5; }), kDimLamp), (natural + kWhiteNits) / 2,
              0.03 * natural);
  EXPECT_NEAR(brightest_in(with([&] { settings.highlight_nits = 500; }), 0, 0, kWindow), 495, 5);
  EXPECT_NEAR(nits_at(with([&] {
                        settings.hud_rects = {{0.6, 0.4, 0.3, 0.4}};
                      }),
                      kBrightLamp),
              kWhiteNits, 0.5);
  const Image brighter_hud = with([&] { settings.hud_brightness = 1.5; });
  EXPECT_NEAR(brightest_in(brighter_hud, 20, 190, {80, 2}), 1.5 * kWhiteNits, 6);
  EXPECT_NEAR(nits_at(brighter_hud, kDimLamp), natural, 1);

  const Image sdr = with([&] { input.display.peak_nits = input.display.full_frame_nits = kWhiteNits; });
  EXPECT_LT(largest_difference(sdr, with([&] { settings.method = ExpandMethod::none; })), 0.01);
}

TEST_F(TruePicture, ABrightFrameStaysWithinTheFullFrameLimit) {
  input.display.peak_nits = 1000;
  input.display.full_frame_nits = 220;
  const Image light =
      each_pixel(world(), [](const Rgb& color, double, double y) { return color * (y < 100 ? 25 : 1); });
  const Image nits = show(finished(light, aces), {{light}});
  ASSERT_TRUE(gpu.scene_status().is_read());
  double sum = 0;
  for (const FloatPixel& pixel : nits.pixels) sum += dot(pixel.rgb(), {0.2126, 0.7152, 0.0722});
  EXPECT_LE(sum / kWindow.pixels(), 220);
  EXPECT_GT(nits_at(nits, kSky), 1.3 * kWhiteNits);
}

TEST_F(TruePicture, ValuesThatAreNoLightDoNotReachTheScreen) {
  const Image frame = finished(world(), aces);
  Image light = world();
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  fill(light, 10, 10, {6, 6}, grey(std::numeric_limits<double>::quiet_NaN()));
  fill(light, 40, 10, {6, 6}, {kInfinity, -kInfinity, -3});
  const Image nits = show(frame, {{light}});
  expect_lamps(nits, aces);
  EXPECT_LE(largest_difference(nits, Image(kWindow)), 10000);
}

TEST_F(TruePicture, TheViewsShowTheBufferAndTheTrust) {
  Image frame = finished(world(), aces);
  fill(frame, 215, 80, {112, 100}, grey(0.2));
  input.settings.output.view = View::scene;
  const Image buffer = show(frame, {{upside_down(world())}});
  EXPECT_NEAR(nits_at(buffer, kBrightLamp) / nits_at(buffer, kDimLamp), 2.5, 0.5);
  input.settings.output.view = View::trust;
  const Image trust = show(frame, {{world()}});
  EXPECT_GT(trust.at(110, 130).b, 2 * trust.at(110, 130).r);
  EXPECT_GT(trust.at(270, 130).r, 2 * trust.at(270, 130).b);
}

TEST(SceneShaders, PassTheValidationLayer) {
  Headless gpu({.validate = true});
  PlanInput input{.source = {.size = kWindow}, .capture = true, .keeps_scene = true};
  input.settings.expand.scene = SceneChoice::automatic;
  gpu.offer({{world(30)}, {world()}});
  gpu.render_settled(make_plan(input), finished(world(), aces));
  EXPECT_TRUE(gpu.scene_status().is_read());
}

}  // namespace
}  // namespace hdrlift::test
