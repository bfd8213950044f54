#pragma once

#include <array>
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

}  // namespace hdrlift
