#include "core/render/grade/lut.hpp"

#include <cmath>
#include <functional>

#include "core/base/error.hpp"

namespace hdrlift {

Rgb Lut::position(size_t index) const {
  const auto share = [&](size_t step) { return static_cast<double>(step % size) / (size - 1); };
  return low + (high - low) * Rgb{share(index), share(index / size), share(index / size / size)};
}

Rgb Lut::at(const Rgb& signal) const {
  const Rgb offset = signal - low;
  const Rgb span = high - low;
  // For each axis, how far the signal lies into its cell, and the step to the cell's other side.
  std::array<std::pair<double, size_t>, 3> axes{
      {{offset.r / span.r, 1}, {offset.g / span.g, size}, {offset.b / span.b, size * size}}};
  size_t index = 0;
  for (auto& [fraction, step] : axes) {
    const double place = std::clamp(fraction, 0.0, 1.0) * (size - 1);
    const size_t cell = std::min<size_t>(static_cast<size_t>(place), size - 2);
    fraction = place - static_cast<double>(cell);
    index += cell * step;
  }
  std::sort(axes.begin(), axes.end(), std::greater());
  Rgb result = points[index].rgb();
  for (const auto& [fraction, step] : axes) {
    result = result + (points[index + step].rgb() - points[index].rgb()) * fraction;
    index += step;
  }
  return result;
}

Lut lut_from_strip(const Image& signal, int bits) {
  const auto [width, height] = signal.size;
  const uint32_t size = std::min(width, height);
  if (size < 2 || size > Lut::kMaxSize || std::max(width, height) != size * size) {
    throw Error(
        "a picture of {}x{} is not a LUT strip, which is N squares of NxN in one row or column, such as "
        "1024x32, with N from 2 to {}; crop it to one strip, or start from `hdrlift lut`",
        width, height, Lut::kMaxSize);
  }
  // A neutral point is stored rounded. Undoing that makes the neutral strip change nothing at all.
  const double half_code = 0.501 / ((1 << bits) - 1);
  const auto unrounded = [&](double stored, double neutral) {
    return std::abs(stored - neutral) <= half_code ? neutral : stored;
  };
  Lut lut{.size = size};
  for (uint32_t index = 0; index < size * size * size; ++index) {
    const uint32_t red = index % size;
    const uint32_t green = index / size % size;
    const uint32_t square = index / size / size * size;
    const FloatPixel stored =
        width > height ? signal.at(square + red, green) : signal.at(red, square + green);
    const Rgb neutral = lut.position(index);
    lut.points.emplace_back(
        Rgb{unrounded(stored.r, neutral.r), unrounded(stored.g, neutral.g), unrounded(stored.b, neutral.b)});
  }
  return lut;
}

Bitmap neutral_strip(uint32_t size) {
  const auto code = [&](uint32_t step) {
    return static_cast<uint8_t>(std::lround(255.0 * step / (size - 1)));
  };
  Bitmap strip({size * size, size});
  for (uint32_t y = 0; y < size; ++y) {
    for (uint32_t x = 0; x < size * size; ++x)
      strip.at(x, y) = {code(x % size), code(y), code(x / size), 255};
  }
  return strip;
}

}  // namespace hdrlift
