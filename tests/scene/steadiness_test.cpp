#include <cmath>

#include "tests/scene/world.hpp"

namespace hdrlift::test {
namespace {

/// A second: the scene is found and learned in a quarter of that, and the rest is the fade.
constexpr int kLockingFrames = 60;

/// Follows the bright lamp from frame to frame.
class Steadiness : public Reading {
 protected:
  double lamp(const Image& frame, const std::vector<DrawnImage>& drawn, double pan = 0) {
    const double nits = nits_at(play(frame, drawn), {kBrightLamp.x - pan, kBrightLamp.y});
    if (last > 0) largest_step = std::max(largest_step, std::abs(nits / last - 1));
    return last = nits;
  }

  void lock_on() {
    for (int count = 0; count < kLockingFrames; ++count) lamp(still, {{light}});
    largest_step = 0;
  }

  const Image light = world();
  const Image still = finished(light, reinhard);
  double last = 0;
  double largest_step = 0;
};

TEST_F(Steadiness, LocksOnWithinASecondAndFadesIn) {
  input.display.peak_nits = 1000;
  const std::vector<DrawnImage> drawn{{light},      {world(40)},  {world(80)},
                                      {world(120)}, {world(160)}, {world(200)}};
  for (int count = 0; count < kLockingFrames; ++count) lamp(still, drawn);
  EXPECT_LT(largest_step, 0.02);
  expect_lamps(play(still, drawn), reinhard, 0.05);
}

TEST_F(Steadiness, ALampKeepsItsLightAsTheCameraMoves) {
  lock_on();
  for (int count = 0; count < 40; ++count) {
    const double pan = 1.3 * count;
    lamp(finished(world(pan), reinhard), {{world(pan + (count % 2 - 0.5) * 0.8)}}, pan);
  }
  // A change of 2% is about the least that can be seen.
  EXPECT_LT(largest_step, 0.02);
}

TEST_F(Steadiness, ABufferThatIsScaledAnewChangesNothing) {
  lock_on();
  for (int count = 0; count < 20; ++count) lamp(still, {{times(light, 0.1)}});
  EXPECT_LT(largest_step, 0.02);
}

TEST_F(Steadiness, AChangeOfExposureEasesInAndNeverMovesAgainstSdr) {
  lock_on();
  const double first = last;
  for (const double factor : {2.0, 1.0}) {
    // The lamp clips before and after, so SDR does not change there at all.
    const Image changed = finished(times(light, factor), reinhard);
    for (int count = 0; count < 70; ++count) {
      const double before = last;
      ASSERT_GT((lamp(changed, {{light}}) / before - 1) * (factor > 1 ? 1 : -1), -0.005) << count;
    }
    const double expected = first * port_light(12 * factor, reinhard) / port_light(12, reinhard);
    // The display's peak takes a twentieth of the brighter one.
    EXPECT_NEAR(last, expected, 0.1 * expected) << factor;
  }
  EXPECT_LT(largest_step, 0.02);
}

TEST_F(Steadiness, AnotherToneMapperEasesIn) {
  input.display.peak_nits = 2000;
  lock_on();
  const Image changed = finished(light, clip);
  for (int count = 0; count < 120; ++count) lamp(changed, {{light}});
  EXPECT_LT(largest_step, 0.02);
  expect_lamps(play(changed, {{light}}), clip);
}

TEST_F(Steadiness, AnotherImageEasesIn) {
  // A blurred image in other units is read until the scene itself turns up.
  std::vector<DrawnImage> drawn{{times(blurred(light, 5), 30)}};
  for (int count = 0; count < kLockingFrames; ++count) lamp(still, drawn);
  EXPECT_EQ(gpu.scene_status().image, "rgba32f-384x216-1");
  largest_step = 0;
  drawn.push_back({light});
  for (int count = 0; count < kLockingFrames; ++count) lamp(still, drawn);
  EXPECT_EQ(gpu.scene_status().image, "rgba32f-384x216-2");
  EXPECT_LT(largest_step, 0.02);
}

TEST_F(Steadiness, EveryMeanOfAWhiteOutStaysWithinTheFullFrameLimit) {
  input.display.peak_nits = 800;
  input.display.full_frame_nits = 300;
  lock_on();
  for (int count = 0; count < 40; ++count) {
    const Image nits = play(finished(times(light, 1 + 60 * std::exp(-count / 8.0)), reinhard), {{light}});
    double sum = 0;
    for (const FloatPixel& pixel : nits.pixels) sum += luminance_of(pixel);
    ASSERT_LE(sum / kWindow.pixels(), 300) << count;
  }
}

TEST_F(Steadiness, FadesToGuessingWhenTheSceneIsNoLongerDrawn) {
  input.display.peak_nits = 1000;
  lock_on();
  for (int count = 0; count < kLockingFrames; ++count) lamp(still, {});
  EXPECT_LT(largest_step, 0.1);
  EXPECT_FALSE(gpu.scene_status().is_read());
  const double faded = last;
  EXPECT_NEAR(faded, nits_at(guessed(still), kBrightLamp), 0.03 * faded);
}

TEST_F(Steadiness, TheGuessComesBackWithNoMemoryOfWhatItSawBeforeReading) {
  Image with_text = still;
  for (uint32_t line = 0; line < 5; ++line) fill(with_text, 160, 175 + 5 * line, {60, 2}, grey(1));
  for (int count = 0; count < kLockingFrames; ++count) play(with_text, {{light}});
  // The lamp is now where the text was.
  const auto moved = [](const Image& image) {
    return each_pixel(image, [&](const Rgb&, double x, double y) {
      return image
          .at(static_cast<uint32_t>(x + 80) % kWindow.width, static_cast<uint32_t>(y + 161) % kWindow.height)
          .rgb();
    });
  };
  for (int count = 0; count < 10; ++count) play(moved(still), {{moved(light)}});
  Image nits;
  for (int count = 0; count < 2 * kLockingFrames; ++count) nits = play(moved(still), {});
  const double expected = nits_at(guessed(moved(still)), kGround);
  EXPECT_GT(expected, 1.5 * kWhiteNits);
  EXPECT_NEAR(nits_at(nits, kGround), expected, 0.03 * expected);
}

TEST_F(Steadiness, AMenuHidesTheSceneFromItsFirstFrameAndTheLightComesBack) {
  lock_on();
  const double before = last;
  const Image menu = each_pixel(still, [](const Rgb&, double x, double y) {
    return grey(0.7 + 0.1 * std::sin(x / 50) * std::cos(y / 40));
  });
  for (int count = 0; count < 30; ++count) {
    const Image nits = play(menu, {{light}});
    const double beside =
        nits_at(nits, {kBrightLamp.x, kBrightLamp.y + 25}) / std::pow(menu.at(270, 155).g, 2.2);
    ASSERT_NEAR(nits_at(nits, kBrightLamp) / std::pow(menu.at(270, 130).g, 2.2), beside, 0.08 * beside)
        << count;
  }
  EXPECT_FALSE(gpu.scene_status().is_read());
  for (int count = 0; count < kLockingFrames; ++count) lamp(still, {{light}});
  EXPECT_NEAR(last, before, 0.03 * before);
}

TEST_F(Steadiness, GuessesWhenOnlyEveryOtherFrameHasAScene) {
  lock_on();
  for (int count = 0; count < kLockingFrames + 10; ++count) {
    if (count == kLockingFrames) largest_step = 0;
    lamp(still, count % 2 ? std::vector<DrawnImage>{{light}} : std::vector<DrawnImage>{});
  }
  EXPECT_LT(largest_step, 0.02);
  EXPECT_NE(gpu.scene_status().reason.find("frame generation"), std::string::npos);
}

}  // namespace
}  // namespace hdrlift::test
