#pragma once

#include "core/image/image.hpp"

namespace hdrlift::test {

/// An 8-bit signal, 256 wide. The first row is every grey, and the rest is a sweep of colours.
Image color_sweep(uint32_t height = 17);
/// The PQ, BT.2020 signal of a gamma 2.2 picture shown as it is, by the formulas of the standards.
Image exact_hdr10(const Image& sdr_signal, double white_nits = 203);
/// The largest difference in any channel. Infinite when the sizes differ or a value is not a number.
double largest_difference(const Image& first, const Image& second);

template <typename Function>
Image map_pixels(Image image, Function function) {
  for (FloatPixel& pixel : image.pixels) pixel = function(pixel.rgb());
  return image;
}

}  // namespace hdrlift::test
