// The rules that keep a picture clean, on random scenes, with the light guessed and read.
#include <cmath>
#include <random>

#include "core/image/text.hpp"
#include "tests/scene/world.hpp"

namespace hdrlift::test {
namespace {

/// A neighbour that is this much brighter than it should be shows as a blotch.
constexpr double kVisible = 1.12;
constexpr int kScenes = 9;

/// The tests' world with explosions, and flat lamps and walls with hard edges, in random colours.
Image random_world(uint32_t seed) {
  std::mt19937 random(seed);
  const auto between = [&](double least, double most) {
    return std::lerp(least, most, static_cast<double>(random()) / std::mt19937::max());
  };
  Image light = times(world(between(0, 60)), between(0.4, 1.2));
  for (int count = 0; count < 6; ++count) {
    const Spot middle{between(0, kWindow.width), between(0, kWindow.height)};
    const double radius = between(18, 32), green = between(0.45, 1);
    const Rgb colour = Rgb{1, green, green * between(0.3, 1)} * std::exp2(between(-1, 3));
    light = each_pixel(light, [&](const Rgb& behind, double x, double y) {
      const double distance = std::hypot(x - middle.x, y - middle.y) / radius;
      if (count % 2 == 0) return behind + colour / std::pow(1 + distance * distance, 2);
      return distance < 1 ? colour : behind;
    });
  }
  return light;
}

class Clean : public Reading, public testing::WithParamInterface<bool> {
 protected:
  struct Shown {
    Image light, frame, sdr, nits;
  };

  Clean() {
    input.display.peak_nits = 800;
    input.display.full_frame_nits = 300;
    settings.deband = false;
  }

  Shown shown(const Image& light, const Image& frame) {
    Image nits = GetParam() ? show(frame, {{light}}) : guessed(frame);
    EXPECT_EQ(gpu.scene_status().is_read(), GetParam());
    return {light, frame,
            map_pixels(frame,
                       [](const Rgb& signal) {
                         return signal.map([](double value) { return kWhiteNits * std::pow(value, 2.2); });
                       }),
            std::move(nits)};
  }

  Shown shown(uint32_t seed) {
    const Image light = random_world(seed);
    return shown(light, finished(light, std::array<Curve, 3>{clip, reinhard, aces}[seed % 3]));
  }

  /// The pixels in 10,000 for which `is_wrong` holds beside one that is `apart` away, is no brighter in any
  /// channel of the frame, and has no more light in the scene.
  static double share_wrong(const Shown& all, std::initializer_list<int> distances,
                            const std::function<bool(Spot here, Spot there)>& is_wrong) {
    const auto exceeds = [](const Image& image, Spot here, Spot there) {
      return (pixel_at(image, here) - pixel_at(image, there)).min() >= 0;
    };
    int wrong = 0;
    for (uint32_t index = 0; index < kWindow.pixels(); ++index) {
      const uint32_t row = index / kWindow.width;
      const Spot here{static_cast<double>(index % kWindow.width), static_cast<double>(row)};
      bool any = false;
      for (const int apart : distances) {
        for (const Spot way : {Spot{1, 0}, Spot{-1, 0}, Spot{0, 1}, Spot{0, -1}}) {
          const Spot there{std::clamp(here.x + apart * way.x, 0.0, kWindow.width - 1.0),
                           std::clamp(here.y + apart * way.y, 0.0, kWindow.height - 1.0)};
          any |= exceeds(all.frame, here, there) && exceeds(all.light, here, there) && is_wrong(here, there);
        }
      }
      wrong += any;
    }
    return 1e4 * wrong / kWindow.pixels();
  }
};

INSTANTIATE_TEST_SUITE_P(, Clean, testing::Bool(),
                         [](const auto& test) { return test.param ? "Read" : "Guessed"; });

TEST_P(Clean, PixelsThatLookAlikeAndLieCloseGetTheSameGain) {
  for (uint32_t seed = 0; seed < kScenes; ++seed) {
    const Shown all = shown(seed);
    const auto gain = [&](Spot spot) { return nits_at(all.nits, spot) / nits_at(all.sdr, spot); };
    EXPECT_GT(brightest_in(all.nits, 0, 0, kWindow), 1.3 * kWhiteNits) << seed;
    EXPECT_LE(share_wrong(all, {1, 3, 5},
                          [&](Spot here, Spot there) {
                            return (pixel_at(all.frame, here) - pixel_at(all.frame, there)).max() <
                                       4.5 / 255 &&
                                   gain(there) > kVisible * gain(here);
                          }),
              3)
        << seed;
  }
}

TEST_P(Clean, ABrighterPixelNeverComesOutDarker) {
  for (uint32_t seed = 0; seed < kScenes; ++seed) {
    const Shown all = shown(seed);
    const auto is_darker_by = [&](double factor) {
      return [&all, factor](Spot here, Spot there) {
        return nits_at(all.nits, there) > factor * nits_at(all.nits, here);
      };
    };
    EXPECT_LE(share_wrong(all, {1, 3, 5}, is_darker_by(kVisible)), 3) << seed;
    // Nor is any darker than it was in SDR.
    for (size_t index = 0; index < all.nits.pixels.size(); ++index)
      ASSERT_GE(luminance_of(all.nits.pixels[index]), 0.999 * luminance_of(all.sdr.pixels[index])) << seed;
  }
}

TEST_P(Clean, APixelThatHasNotClippedKeepsItsColour) {
  settings.scene_color = 1;
  for (uint32_t seed = 0; seed < kScenes; ++seed) {
    const Shown all = shown(seed);
    for (size_t index = 0; index < all.nits.pixels.size(); ++index) {
      const Rgb before = all.sdr.pixels[index].rgb(), after = all.nits.pixels[index].rgb();
      if (all.frame.pixels[index].rgb().max() > 252.5 / 255 || before.max() == 0) continue;
      const Rgb shift = after / after.max() - before / before.max();
      ASSERT_LT(std::max(shift.max(), -shift.min()), 0.002) << seed << " " << index;
    }
  }
}

TEST_P(Clean, TheHudMaskIsAsSharpAsThePixels) {
  const Image light = world();
  const Shown bare = shown(light, finished(light, aces));
  Coverage ink(kWindow);
  draw_text(ink, "Reach the gate", 30, 22, 24);
  Image frame = bare.frame;
  for (size_t index = 0; index < ink.pixels.size(); ++index)
    if (ink.pixels[index] > 127) frame.pixels[index] = grey(1);
  const Shown written = shown(light, frame);
  // The sky may give way to the text, but only over a wide area: a pixel that touches a letter has the gain
  // of its neighbours.
  const auto gain = [&](uint32_t x, uint32_t y) { return written.nits.at(x, y).g / written.sdr.at(x, y).g; };
  for (uint32_t y = 20; y < 48; ++y) {
    for (uint32_t x = 25; x < 110; ++x) {
      if (ink.at(x, y) > 127) {
        ASSERT_NEAR(luminance_of(written.nits.at(x, y)), kWhiteNits, 2) << x << " " << y;
      } else if (ink.at(x + 2, y) <= 127) {
        ASSERT_NEAR(gain(x, y), gain(x + 2, y), 0.03) << x << " " << y;
      }
    }
  }
  EXPECT_GT(nits_at(bare.nits, {60, 30}), 1.02 * nits_at(bare.sdr, {60, 30}));
}

TEST_P(Clean, AnExplosionIsBrightestInItsCore) {
  const Image light = each_pixel(world(), [](const Rgb& behind, double x, double y) {
    return behind + Rgb{30, 14, 5} / std::pow(1 + std::pow(std::hypot(x - 190, y - 140) / 16, 2), 2);
  });
  const Shown all = shown(light, finished(light, clip));
  EXPECT_GT(nits_at(all.nits, {190, 140}), 1.5 * kWhiteNits);
  for (int distance = 2; distance < 40; ++distance)
    EXPECT_LT(nits_at(all.nits, {190, 140.0 + distance}), kVisible * nits_at(all.nits, {190, 140}))
        << distance;
}

}  // namespace
}  // namespace hdrlift::test
