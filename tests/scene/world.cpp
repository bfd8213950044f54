#include "tests/scene/world.hpp"

#include <cmath>

namespace hdrlift::test {
namespace {

Rgb light_at(double x, double y) {
  const double texture = std::exp2(std::sin(x / 9) * std::cos(y / 7) + 0.8 * std::sin(x / 31 + y / 23));
  const Rgb ground = Rgb{0.1, 0.09 + 0.02 * std::sin(x / 43), 0.07 + 0.03 * std::cos(x / 27)} * texture;
  const Rgb sky = Rgb{0.62, 0.7, 0.8} * (1.1 - y / 90 + 0.08 * std::sin(x / 19));
  Rgb light = y < 60 + 8 * std::sin(x / 25) ? sky : ground;
  for (const auto& [lamp, strength] : {std::pair(kDimLamp, 4.0), std::pair(kBrightLamp, 12.0)}) {
    const double outside = std::max(std::hypot(x - lamp.x, y - lamp.y) - 12, 0.0);
    light = mix(light, grey(strength), std::exp(-outside / 1.5));
  }
  return light;
}

}  // namespace

Image each_pixel(const Image& image, const std::function<Rgb(const Rgb&, double, double)>& function) {
  Image result(image.size);
  for (uint32_t y = 0; y < image.size.height; ++y) {
    for (uint32_t x = 0; x < image.size.width; ++x)
      result.at(x, y) = function(image.at(x, y).rgb(), x + 0.5, y + 0.5);
  }
  return result;
}

Image world(double pan, Extent size) {
  const double scale = static_cast<double>(kWindow.width) / size.width;
  return each_pixel(Image(size),
                    [&](const Rgb&, double x, double y) { return light_at(x * scale + pan, y * scale); });
}

Image times(const Image& image, double factor) {
  return map_pixels(image, [&](const Rgb& light) { return light * factor; });
}

Image upside_down(const Image& image) {
  return each_pixel(image, [&](const Rgb&, double x, double y) {
    return image.at(static_cast<uint32_t>(x), static_cast<uint32_t>(image.size.height - y)).rgb();
  });
}

Image blurred(const Image& image, int radius) {
  Image result = image;
  for (const bool down : {false, true}) {
    result = each_pixel(result, [&](const Rgb&, double x, double y) {
      Rgb sum;
      for (int tap = -radius; tap <= radius; ++tap) {
        const double at_x = std::clamp(x + (down ? 0 : tap), 0.0, image.size.width - 1.0);
        const double at_y = std::clamp(y + (down ? tap : 0), 0.0, image.size.height - 1.0);
        sum = sum + result.at(static_cast<uint32_t>(at_x), static_cast<uint32_t>(at_y)).rgb() *
                        (radius + 1 - std::abs(tap));
      }
      return sum / ((radius + 1) * (radius + 1));
    });
  }
  return result;
}

double clip(double light) {
  return std::min(light, 1.0);
}

double reinhard(double light) {
  return clip(light * (1 + light / (3.5 * 3.5)) / (1 + light));
}

double aces(double light) {
  return clip(light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14));
}

Image finished(const Image& light, Curve curve) {
  const auto signal = [&](double value) {
    return std::round(255 * std::pow(curve(std::max(value, 0.0)), 1 / 2.2)) / 255;
  };
  return map_pixels(light, [&](const Rgb& color) { return color.map(signal); });
}

double port_light(double light, Curve curve) {
  constexpr double kStep = 1e-4;
  double pivot = 0;
  while (curve(pivot) < 0.3) pivot += kStep;
  return light < pivot ? curve(light) : 0.3 + (curve(pivot + kStep) - curve(pivot)) / kStep * (light - pivot);
}

void fill(Image& frame, uint32_t left, uint32_t top, Extent size, const Rgb& signal) {
  for (uint32_t y = top; y < top + size.height; ++y) std::fill_n(&frame.at(left, y), size.width, signal);
}

double luminance_of(const FloatPixel& pixel) {
  return 0.2126 * pixel.r + 0.7152 * pixel.g + 0.0722 * pixel.b;
}

Rgb pixel_at(const Image& image, Spot spot) {
  return image.at(static_cast<uint32_t>(spot.x), static_cast<uint32_t>(spot.y)).rgb();
}

double nits_at(const Image& nits, Spot spot) {
  return luminance_of(pixel_at(nits, spot));
}

double brightest_in(const Image& nits, uint32_t left, uint32_t top, Extent size) {
  double most = 0;
  for (uint32_t y = top; y < top + size.height; ++y) {
    for (uint32_t x = left; x < left + size.width; ++x) most = std::max(most, luminance_of(nits.at(x, y)));
  }
  return most;
}

Reading::Reading() {
  input.source.size = kWindow;
  input.target = {.encoding = Encoding::nits, .bits = 0};
  input.display.peak_nits = input.display.full_frame_nits = 10000;
  settings.scene = SceneChoice::automatic;
}

Image Reading::show(const Image& frame, const std::vector<DrawnImage>& drawn) {
  gpu.offer(drawn);
  return gpu.render_settled(make_plan(input), frame);
}

Image Reading::play(const Image& frame, const std::vector<DrawnImage>& drawn) {
  gpu.offer(drawn);
  return gpu.render(make_plan(input), frame, kFrameSeconds);
}

Image Reading::guessed(const Image& frame) {
  PlanInput off = input;
  off.settings.expand.scene = SceneChoice::off;
  return gpu.render(make_plan(off), frame);
}

void Reading::expect_lamps(const Image& nits, Curve curve, double tolerance) const {
  const double room = input.display.headroom() - 1;
  for (const auto& [lamp, strength] : {std::pair(kDimLamp, 4.0), std::pair(kBrightLamp, 12.0)}) {
    // The roll-off that docs/scene.md gives.
    const double expected =
        kWhiteNits * (1 + room * (1 - std::exp((1 - port_light(strength, curve)) / room)));
    EXPECT_NEAR(nits_at(nits, lamp), expected, tolerance * expected) << "the lamp of " << strength;
  }
}

}  // namespace hdrlift::test
