#include "tests/support/pictures.hpp"

#include <cmath>

#include "core/color/transfer.hpp"

namespace hdrlift::test {

Image color_sweep(uint32_t height) {
  Image image({256, height});
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < 256; ++x) {
      const Rgb sixteenths{static_cast<double>(x & 15), static_cast<double>(x >> 4),
                           static_cast<double>((y - 1) & 15)};
      image.at(x, y) = y == 0 ? grey(x / 255.0) : sixteenths / 15;
    }
  }
  return image;
}

Image exact_hdr10(const Image& sdr_signal, double white_nits) {
  // The matrix M2 of BT.2087, to six places.
  const Matrix to_bt2020{
      {{{0.627404, 0.329283, 0.043313}, {0.069097, 0.919540, 0.011362}, {0.016391, 0.088013, 0.895595}}}};
  return map_pixels(sdr_signal, [&](const Rgb& signal) {
    return (to_bt2020 * signal.map([](double value) { return std::pow(value, 2.2); }) * white_nits)
        .map(pq_encode);
  });
}

double largest_difference(const Image& first, const Image& second) {
  if (first.size != second.size) return INFINITY;
  double largest = 0;
  for (size_t index = 0; index < first.pixels.size(); ++index) {
    const Rgb difference = (first.pixels[index].rgb() - second.pixels[index].rgb()).map([](double value) {
      return std::isnan(value) ? INFINITY : std::abs(value);
    });
    largest = std::max(largest, difference.max());
  }
  return largest;
}

}  // namespace hdrlift::test
