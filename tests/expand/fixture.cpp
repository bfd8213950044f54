#include "tests/expand/fixture.hpp"

#include <cmath>

namespace hdrlift::test {

Image painted(Extent size, const std::function<Rgb(double, double)>& signal) {
  Image image(size);
  for (uint32_t y = 0; y < size.height; ++y) {
    for (uint32_t x = 0; x < size.width; ++x) image.at(x, y) = signal(x + 0.5, y + 0.5);
  }
  return image;
}

Rgb lamp_signal(double distance, double radius) {
  const double light = 0.03 + 8 / std::pow(1 + 3 * std::pow(distance / radius, 2), 1.5);
  return grey(std::pow(std::min(light, 1.0), 1 / 2.2));
}

Image lamp(Extent size, double x, double y, double radius) {
  return painted(
      size, [&](double at_x, double at_y) { return lamp_signal(std::hypot(at_x - x, at_y - y), radius); });
}

Image ground(Extent size, double shift) {
  return painted(size, [&](double x, double y) {
    const double level =
        0.36 + 0.14 * std::sin((x + shift) / 11) * std::cos(y / 17) + 0.03 * std::sin(x + shift + y);
    return Rgb{level, level, 0.8 * level};
  });
}

double luminance(const FloatPixel& pixel) {
  return 0.2126 * pixel.r + 0.7152 * pixel.g + 0.0722 * pixel.b;
}

double mean_luminance(const Image& image) {
  double sum = 0;
  for (const FloatPixel& pixel : image.pixels) sum += luminance(pixel);
  return sum / static_cast<double>(image.pixels.size());
}

double highest(const Image& image) {
  return largest_difference(image, Image(image.size));
}

Image Expansion::render(const Image& frame, std::optional<double> elapsed_seconds) {
  input.source.size = frame.size;
  return gpu.render(make_plan(input), frame, elapsed_seconds);
}

Image Expansion::sdr_nits(const Image& frame) const {
  const auto nits = [&](double signal) {
    return input.display.white_nits * std::pow(std::round(255 * signal) / 255, 2.2);
  };
  return map_pixels(frame, [&](const Rgb& signal) { return signal.map(nits); });
}

}  // namespace hdrlift::test
