#include "core/image/nits_map.hpp"

#include <cmath>

#include "core/base/text.hpp"
#include "core/color/primaries.hpp"
#include "core/image/text.hpp"

namespace hdrlift {
namespace {

/// The colour at a position counted in stops.
Rgb color_at(double position) {
  position = std::clamp(position, 0.0, kNitsStops.size() - 1.0);
  const size_t below = std::min(static_cast<size_t>(position), kNitsStops.size() - 2);
  return mix(kNitsStops[below].color, kNitsStops[below + 1].color, position - static_cast<double>(below));
}

}  // namespace

Rgb nits_color(double nits) {
  if (!(nits > kNitsStops.front().nits)) return kNitsStops.front().color;
  size_t below = 0;
  while (below + 2 < kNitsStops.size() && nits > kNitsStops[below + 1].nits) ++below;
  const double low = kNitsStops[below].nits;
  return color_at(static_cast<double>(below) +
                  std::log2(nits / low) / std::log2(kNitsStops[below + 1].nits / low));
}

Bitmap nits_scale(uint32_t width) {
  // The stops are evenly spaced, each in the middle of a cell. One more cell, at the right, names the unit.
  const double cell = width / (kNitsStops.size() + 1.0);
  const double line_height = std::max(cell / 3, 4.0);
  const auto bar_height = static_cast<uint32_t>(line_height * 0.8);
  const Extent size{width, bar_height + static_cast<uint32_t>(line_height * 1.25)};

  Coverage ink(size);
  for (size_t index = 0; index <= kNitsStops.size(); ++index) {
    const std::string label = index < kNitsStops.size() ? strf("{}", kNitsStops[index].nits) : "nits";
    const double left =
        (static_cast<double>(index) + 0.5) * cell - measure_text(label, line_height).width / 2.0;
    draw_text(ink, label, left, bar_height + line_height * 0.15, line_height);
  }

  Bitmap scale(size);
  for (uint32_t x = 0; x < width; ++x) {
    const Rgb bar = color_at((x + 0.5) / cell - 0.5);
    for (uint32_t y = 0; y < size.height; ++y)
      scale.at(x, y) = bitmap_pixel(
          y < bar_height && x < width - cell ? bar : mix(grey(0.08), grey(0.95), ink.at(x, y) / 255.0));
  }
  return scale;
}

Bitmap nits_map(const Image& nits) {
  const Rgb weights = luminance_weights(kBt709);
  return nits.map(
      [&](const FloatPixel& pixel) { return bitmap_pixel(nits_color(dot(weights, pixel.rgb()))); });
}

Bitmap nits_map_with_scale(const Image& nits) {
  Bitmap map = nits_map(nits);
  const Bitmap scale = nits_scale(map.size.width);
  map.pixels.insert(map.pixels.end(), scale.pixels.begin(), scale.pixels.end());
  map.size.height += scale.size.height;
  return map;
}

}  // namespace hdrlift
