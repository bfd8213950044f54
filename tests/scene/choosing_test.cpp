#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "core/base/error.hpp"
#include "core/gpu/scene_formats.hpp"
#include "core/render/expand/scene/chooser.hpp"
#include "core/render/expand/scene/names.hpp"
#include "core/settings/value.hpp"
#include "tests/scene/world.hpp"

namespace hdrlift::test {
namespace {

using testing::HasSubstr;
using Choosing = Reading;

Image as_light(const Image& frame) {
  return map_pixels(
      frame, [](const Rgb& signal) { return signal.map([](double value) { return std::pow(value, 2.2); }); });
}

TEST_F(Choosing, FindsTheSceneAmongDecoysItsHistoryAndCopiesOfTheFinishedPicture) {
  const Image light = world();
  const Image frame = finished(light, aces);
  const Image normals = each_pixel(light, [](const Rgb&, double x, double y) {
    return Rgb{std::sin(x / 5), std::cos(y / 3), 1};
  });
  const Image nits =
      show(frame, {{normals}, {blurred(light, 6)}, {world(5)}, {light}, {as_light(frame)}, {frame}});
  const SceneStatus status = gpu.scene_status();
  EXPECT_EQ(status.image, "rgba32f-384x216-4");
  EXPECT_GT(status.explains, 0.95);
  ASSERT_EQ(status.candidates.size(), 6U);
  EXPECT_THAT(status.candidates[0].verdict, HasSubstr("does not explain"));
  EXPECT_THAT(status.candidates[4].verdict, HasSubstr("finished picture"));
  EXPECT_THAT(status.candidates[5].verdict, HasSubstr("finished picture"));
  expect_lamps(nits, aces);
}

TEST_F(Choosing, GuessesExactlyAsWithoutReadingWhenNoImageIsTheScene) {
  const Image frame = finished(world(), reinhard);
  const Image expected = guessed(frame);
  const std::pair<std::vector<DrawnImage>, const char*> cases[] = {
      {{}, "no float image"},
      {{{as_light(frame)}}, "finished picture"},
      {{{each_pixel(frame, [](const Rgb&, double x,
                              double y) { return grey(3 + 3 * std::sin(x / 13) * std::sin(y / 5)); })}},
       "does not explain"},
      {{{world(0, {64, 36})}}, "none of the game's images"},
  };
  for (const auto& [drawn, reason] : cases) {
    EXPECT_LT(largest_difference(show(frame, drawn), expected), 0.01) << reason;
    EXPECT_FALSE(gpu.scene_status().is_read());
    EXPECT_THAT(gpu.scene_status().reason, HasSubstr(reason));
  }
}

TEST_F(Choosing, PassesOverAFinishedCopyInWhichAFewPixelsExceedOne) {
  const Image light = world();
  Image frame = finished(light, clip);
  fill(frame, 20, 190, {9, 9}, grey(1));
  for (Image copy : {frame, as_light(frame)}) {
    fill(copy, 20, 190, {9, 9}, grey(3));
    show(frame, {{copy}});
    EXPECT_THAT(gpu.scene_status().reason, HasSubstr("finished picture"));
    expect_lamps(show(frame, {{light}, {copy}}), clip);
  }
}

TEST_F(Choosing, DropsAFinishedCopyThatPassedForASceneWhileOnlyItsHudWasBright) {
  const Image dim =
      finished(map_pixels(world(), [](const Rgb& light) { return light.map(clip) * 0.7; }), clip);
  Image frame = dim, copy = dim;
  fill(frame, 20, 170, {30, 30}, grey(1));
  fill(copy, 20, 170, {30, 30}, grey(2));
  show(frame, {{copy}});
  ASSERT_TRUE(gpu.scene_status().is_read());
  frame = finished(world(), clip);
  for (int count = 0; count < 40; ++count) play(frame, {{frame}});
  EXPECT_THAT(gpu.scene_status().reason, HasSubstr("finished picture"));
}

TEST_F(Choosing, RecognisesAGammaEncodedBuffer) {
  const Image encoded = map_pixels(world(), [](const Rgb& light) {
    return light.map([](double value) { return std::pow(value, 1 / 2.2); });
  });
  // Taken for light, the lamp of 4 would get 2.9.
  const Image nits = show(finished(world(), clip), {{encoded}});
  expect_lamps(nits, clip, 0.2);
  EXPECT_NEAR(nits_at(nits, kSky), kWhiteNits * nits_at(world(), kSky), 0.03 * kWhiteNits);
}

TEST_F(Choosing, FindsASceneThatIsFlippedScaledPaddedOrAtAnyExposure) {
  const Image light = world();
  const auto padded = [](const Image& image, Extent size) {
    return each_pixel(Image(size), [&](const Rgb&, double x, double y) {
      return x < image.size.width && y < image.size.height
                 ? image.at(static_cast<uint32_t>(x), static_cast<uint32_t>(y)).rgb()
                 : grey(50);
    });
  };
  const Extent lowered{256, 144};
  const std::pair<const char*, DrawnImage> cases[] = {
      {"flipped", {upside_down(light)}},
      {"upscaled", {world(0, {192, 108})}},
      {"supersampled", {world(0, {768, 432})}},
      {"padded, with no viewport", {padded(light, {448, 320})}},
      {"at a dynamic resolution", {padded(upside_down(world(0, lowered)), kWindow), lowered}},
      {"pre-exposed", {times(light, 1.0 / 500)}},
      {"in candelas", {times(light, 1e5)}},
  };
  for (const auto& [name, drawn] : cases) {
    SCOPED_TRACE(name);
    expect_lamps(show(finished(light, reinhard), {drawn}), reinhard);
  }
}

TEST_F(Choosing, ReportsTheGamesCurveAndItsContinuation) {
  show(finished(world(), clip), {{world()}});
  const std::vector<SceneStatus::CurveStep> curve = gpu.scene_status().curve;
  const auto middle = std::ranges::find(curve, 0.0, &SceneStatus::CurveStep::stops);
  ASSERT_NE(middle, curve.end());
  // The game only clips, so its port is linear all the way.
  for (const SceneStatus::CurveStep& step : std::span(middle - 2, middle + 8)) {
    const double light = middle->sdr * std::exp2(step.stops);
    EXPECT_NEAR(step.sdr, clip(light), 0.05 * clip(light)) << step.stops;
    EXPECT_NEAR(step.hdr, light, 0.05 * light) << step.stops;
  }
}

TEST_F(Choosing, FindsALetterboxedScene) {
  constexpr uint32_t kBar = 24;
  const Image light = world();
  Image frame = finished(light, aces);
  fill(frame, 0, 0, {kWindow.width, kBar}, {});
  fill(frame, 0, kWindow.height - kBar, {kWindow.width, kBar}, {});
  const Image narrow =
      each_pixel(Image({kWindow.width, kWindow.height - 2 * kBar}), [&](const Rgb&, double x, double y) {
        return light.at(static_cast<uint32_t>(x), static_cast<uint32_t>(y) + kBar).rgb();
      });
  for (const Image* drawn : {&light, &narrow}) {
    const Image nits = show(frame, {{*drawn}});
    expect_lamps(nits, aces);
    EXPECT_EQ(brightest_in(nits, 0, 0, {kWindow.width, kBar}), 0);
  }
}

TEST_F(Choosing, AGameFilePinsOrExcludesACandidate) {
  const Image light = world();
  const Image frame = finished(light, aces);
  const std::vector<DrawnImage> drawn{{light}, {world(0, {192, 108})}};
  const auto chosen = [&] {
    show(frame, drawn);
    return gpu.scene_status().image;
  };
  EXPECT_EQ(chosen(), "rgba32f-384x216-1");
  settings.scene_pin = "192x108";
  EXPECT_EQ(chosen(), "rgba32f-192x108-1");
  settings.scene_pin = "rg11b10f";
  EXPECT_EQ(chosen(), "");
  EXPECT_THAT(gpu.scene_status().reason, HasSubstr("expand.scene_pin"));
  settings.scene_pin.clear();
  settings.scene_exclude = "rgba16f, RGBA32F-384x216-1";
  EXPECT_EQ(chosen(), "rgba32f-192x108-1");
  EXPECT_THAT(gpu.scene_status().candidates.at(0).verdict, HasSubstr("expand.scene_exclude"));
}

TEST(WholeCopies, AreTriedOneAtATimeAndEachGetsItsTurn) {
  std::vector<SceneOffer> offers;
  for (uint32_t place = 1; place <= 4; ++place) {
    offers.push_back({.role = {VK_FORMAT_R16G16B16A16_SFLOAT, kWindow, place},
                      .drawn = {.size = kWindow},
                      .access = SceneOffer::Access::on_request,
                      .copies_whole = place > 1});
  }
  Chooser chooser;
  std::multiset<uint32_t> tried;
  for (int round = 0; round < 3; ++round) {
    std::set<uint32_t> places;
    for (const Trial& trial : chooser.begin_round(offers, kWindow, {})) places.insert(trial.role.place);
    EXPECT_EQ(places.size(), 2);
    tried.insert(places.begin(), places.end());
  }
  EXPECT_EQ(tried, (std::multiset<uint32_t>{1, 1, 1, 2, 3, 4}));
}

TEST(SceneKeys, ANameThatCanMeanNoImageIsRefused) {
  EXPECT_NO_THROW(parse_assignment("expand.scene_pin=rgba16f-1920x1080-2, rg11b10f", {}));
  for (const SceneFormat& format : kSceneFormats)
    EXPECT_NO_THROW(parse_assignment("expand.scene_pin=" + name_of({format.format, kWindow, 1}), {}));
  EXPECT_THAT([] { parse_assignment("expand.scene_pin=rgba17-2", {}); },
              testing::ThrowsMessage<Error>(HasSubstr("rgba16f-1920x1080-2")));
}

}  // namespace
}  // namespace hdrlift::test
