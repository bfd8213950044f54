#include "core/render/grade/lut.hpp"

#include <cmath>
#include <functional>

namespace hdrlift {

Rgb Lut::shaped(const Rgb& share) const {
  if (curve.empty()) return share;
  const auto channel = [&](double Rgb::*part) {
    const double place = std::clamp(share.*part, 0.0, 1.0) * static_cast<double>(curve.size() - 1);
    const size_t cell = std::min(static_cast<size_t>(place), curve.size() - 2);
    const Rgb between = mix(curve[cell].rgb(), curve[cell + 1].rgb(), place - static_cast<double>(cell));
    return std::clamp(between.*part, 0.0, 1.0);
  };
  return {channel(&Rgb::r), channel(&Rgb::g), channel(&Rgb::b)};
}

Rgb Lut::position(size_t index) const {
  const auto share = [&](size_t step) { return static_cast<double>(step % size) / (size - 1); };
  return low + (high - low) * Rgb{share(index), share(index / size), share(index / size / size)};
}

Rgb Lut::at(const Rgb& signal) const {
  const Rgb share = shaped((signal - low) * (high - low).map([](double span) { return 1 / span; }));
  // For each axis, how far the signal lies into its cell, and the step to the cell's other side.
  std::array<std::pair<double, size_t>, 3> axes{{{share.r, 1}, {share.g, size}, {share.b, size * size}}};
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

}  // namespace hdrlift
