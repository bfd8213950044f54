#include <cmath>

#include "tests/expand/fixture.hpp"

namespace hdrlift::test {
namespace {

using Motion = Expansion;

/// A lamp beside a glowing sky that covers `sky` of the frame.
Image lamp_and_sky(double sky) {
  return painted({192, 108}, [&](double x, double y) {
    const double glow = std::clamp(1 - (x - 192 * sky) / 40, 0.0, 1.0);
    return grey(std::max(glow, lamp_signal(std::hypot(x - 160, y - 54), 6).g));
  });
}

double lamp_nits(const Image& result) {
  return result.at(160, 54).g;
}

TEST_F(Motion, ADriftingLightVariesByUnderThreePercentAFrame) {
  for (const double radius : {2.5, 5.0, 16.0}) {
    for (const double speed : {1.3, 4.7}) {
      double before = highest(render(lamp(kSmall, 90, 60, radius)));
      EXPECT_GT(before, 2 * kWhite) << radius;
      for (int index = 1; index <= 20; ++index) {
        const double nits =
            highest(render(lamp(kSmall, 90 + speed * index, 60 + 0.4 * speed * index, radius), 1 / 60.0));
        ASSERT_NEAR(nits / before, 1, 0.03) << radius << " " << speed << " " << index;
        before = nits;
      }
    }
  }
}

TEST_F(Motion, AMovingLightLeavesNoTrail) {
  render(lamp(kSmall, 100, 90, 10));
  const Image frame = lamp(kSmall, 120, 90, 10);
  const Image moved = render(frame, 1 / 60.0);
  EXPECT_LT(largest_difference(moved, render(frame)), 10);
}

TEST_F(Motion, ThirtyAndTwoHundredAndFortyFramesASecondAgree) {
  const Image large = lamp_and_sky(0.24);
  const Image small = lamp_and_sky(0.12);
  const auto after_a_third_of_a_second = [&](int rate) {
    Image result = render(large);
    for (int index = 0; index < rate / 3; ++index) result = render(small, 1.0 / rate);
    return lamp_nits(result);
  };
  const double slow = after_a_third_of_a_second(30);
  EXPECT_NEAR(after_a_third_of_a_second(240), slow, 0.01 * slow);
  EXPECT_GT(slow, 1.05 * lamp_nits(render(large)));
  EXPECT_LT(slow, 0.9 * lamp_nits(render(small)));
}

TEST_F(Motion, ACutForgetsTheSceneBefore) {
  const Image night = lamp(kSmall, 160, 90, 8);
  const Image menu(kSmall, grey(1));
  const Image night_alone = render(night);
  EXPECT_NEAR(highest(render(menu, 1 / 240.0)), kWhite, 0.01 * kWhite);
  EXPECT_LT(largest_difference(render(night, 1 / 240.0), night_alone), 0.01);
}

TEST_F(Motion, AStillPictureStaysStill) {
  const Image frame = lamp_and_sky(0.15);
  const Image first = render(frame);
  for (const double seconds : {0.0, 0.004, 0.1, 5.0})
    EXPECT_LT(largest_difference(render(frame, seconds), first), 0.01);
}

}  // namespace
}  // namespace hdrlift::test
