#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/color/rgb.hpp"

namespace hdrlift {

struct Extent {
  uint32_t width = 0;
  uint32_t height = 0;

  size_t pixels() const { return size_t{width} * height; }
  bool operator==(const Extent&) const = default;
};

/// Pixels in rows from the top. Whoever holds one says what they mean.
template <typename Pixel>
struct Grid {
  Extent size;
  std::vector<Pixel> pixels;

  Grid() = default;
  explicit Grid(Extent extent, Pixel fill = {}) : size(extent), pixels(extent.pixels(), fill) {}

  Pixel& at(uint32_t x, uint32_t y) { return pixels[size_t{y} * size.width + x]; }
  const Pixel& at(uint32_t x, uint32_t y) const { return pixels[size_t{y} * size.width + x]; }

  /// The grid of `function(pixel)`.
  template <typename Function>
  auto map(Function function) const {
    Grid<decltype(function(pixels.front()))> result(size);
    std::transform(pixels.begin(), pixels.end(), result.pixels.begin(), function);
    return result;
  }
};

/// An Rgb as images store it.
struct FloatPixel {
  float r = 0;
  float g = 0;
  float b = 0;

  FloatPixel() = default;
  FloatPixel(const Rgb& color)  // Implicit, so that a colour can be assigned to a pixel.
      : r(static_cast<float>(color.r)), g(static_cast<float>(color.g)), b(static_cast<float>(color.b)) {}
  Rgb rgb() const { return {r, g, b}; }
};

using Image = Grid<FloatPixel>;

/// An 8-bit SDR picture: red, green, blue and alpha.
using Bitmap = Grid<std::array<uint8_t, 4>>;

/// The nearest code from 0 to `max_code` for a signal from 0 to 1. NaN is 0.
inline uint16_t quantize(double signal, uint16_t max_code) {
  return signal > 0 ? static_cast<uint16_t>(std::lrint(std::min(signal, 1.0) * max_code)) : 0;
}

/// An opaque pixel of a Bitmap, from a signal from 0 to 1.
inline std::array<uint8_t, 4> bitmap_pixel(const Rgb& signal) {
  const auto code = [](double value) { return static_cast<uint8_t>(quantize(value, 255)); };
  return {code(signal.r), code(signal.g), code(signal.b), 255};
}

}  // namespace hdrlift
