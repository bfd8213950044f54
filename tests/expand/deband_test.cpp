#include <cmath>

#include "tests/expand/fixture.hpp"

namespace hdrlift::test {
namespace {

/// As 8-bit codes, but not rounded.
Rgb codes_of(const Rgb& nits) {
  return nits.map([](double channel) { return 255 * std::pow(channel / kWhite, 1 / 2.2); });
}

class Deband : public Expansion {
 protected:
  /// The root mean square error, in 8-bit codes, of the result against a gradient before its rounding.
  double error_codes(const Image& gradient, bool deband) {
    settings.deband = deband;
    const Image result = render(gradient);
    double sum = 0;
    for (size_t index = 0; index < result.pixels.size(); ++index) {
      const Rgb error = codes_of(result.pixels[index].rgb()) - gradient.pixels[index].rgb() * 255;
      sum += dot(error, error) / 3;
    }
    return std::sqrt(sum / static_cast<double>(result.pixels.size()));
  }
};

// Half the error is what a ninth bit would give: the bands of a sky are then half as high.
TEST_F(Deband, HalvesTheErrorOfASlowGradient) {
  const std::vector<std::function<Rgb(double, double)>> gradients{
      [](double x, double) { return grey(20 + x / 8); },
      [](double x, double) { return grey(60 + x / 150); },
      [](double, double y) {
        return Rgb{50 + y / 20, 90 + y / 45, 130 + y / 70};
      },
      [](double x, double y) {
        return Rgb{3 + x / 90 + y / 60, 40 - x / 50, 70 + y / 30};
      },
      [](double x, double y) { return grey(120 - std::hypot(x - 300, y - 150) / 25); },
  };
  for (size_t index = 0; index < gradients.size(); ++index) {
    const Image gradient =
        painted({640, 360}, [&](double x, double y) { return gradients[index](x, y) / 255; });
    EXPECT_LT(error_codes(gradient, true), 0.5 * error_codes(gradient, false)) << index;
  }
}

TEST_F(Deband, WorksWithAFixedMethodOnALargeFrame) {
  settings.method = ExpandMethod::none;
  const Image sky = painted({1080, 1080}, [](double, double y) { return grey((200 + y / 55) / 255); });
  EXPECT_LT(error_codes(sky, true), 0.5 * error_codes(sky, false));
}

/// 0, 1, 2 or 3 for each whole `x` and `y`.
double two_random_bits(double x, double y) {
  const auto hash = (static_cast<uint32_t>(x) * 73856093U) ^ (static_cast<uint32_t>(y) * 19349663U);
  return static_cast<double>((hash * 2654435761U) >> 30);
}

/// Rounding alone: a hundredth of a code in these pictures' mid-tones.
constexpr double kUnchangedNits = 0.005;

TEST_F(Deband, LeavesFlatPatchesTextureAndPixelArtAsTheyAre) {
  const std::vector<std::function<Rgb(double, double)>> pictures{
      [](double x, double y) {
        return Rgb{40, 80, 120} + grey(3 * two_random_bits(x / 45, y / 37));
      },
      [](double x, double y) { return grey(100 + two_random_bits(x, y)); },
      [](double x, double y) { return grey(100 + 2 * two_random_bits(x / 4, y / 4)); },
      [](double x, double y) { return grey(std::fmod(x, 50) < 1 && std::fmod(y, 30) < 1 ? 103 : 100); },
  };
  for (size_t index = 0; index < pictures.size(); ++index) {
    const Image frame = painted(kSmall, [&](double x, double y) { return pictures[index](x, y) / 255; });
    EXPECT_LT(largest_difference(render(frame), sdr_nits(frame)), kUnchangedNits) << index;
  }
}

// Where patches meet at a corner, a few pixels move. No player can see that: each moves by no more than
// the game's own rounding to 8 bits, beside an edge of ten codes or more, and they are too few to form a
// line.
TEST_F(Deband, BarelyMovesLargeFlatPatches) {
  const Image frame = painted(kSmall, [](double x, double y) {
    return Rgb{20, 30, 10} * two_random_bits(x / 64, y / 64) / 255;
  });
  const Image result = render(frame);
  const Image sdr = sdr_nits(frame);
  size_t moved = 0;
  for (size_t at = 0; at < sdr.pixels.size(); ++at)
    moved += std::abs(result.pixels[at].g - sdr.pixels[at].g) > kUnchangedNits ? 1U : 0U;
  EXPECT_LT(moved, 32U);
  EXPECT_LT(largest_difference(map_pixels(result, codes_of), map_pixels(sdr, codes_of)), 0.501);
}

TEST_F(Deband, KeepsBlackBlack) {
  const Image result =
      render(painted(kSmall, [](double x, double) { return grey(std::floor(x / 40) / 255); }));
  EXPECT_EQ(result.at(39, 90).rgb(), Rgb{});
}

}  // namespace
}  // namespace hdrlift::test
