#include "core/color/hlg.hpp"

#include <cmath>

#include "core/color/primaries.hpp"

namespace hdrlift {

Rgb hlg_decode(const Rgb& signal) {
  const Rgb scene = signal.map([](double value) {
    value = std::clamp(value, 0.0, 1.0);
    return value <= 0.5 ? value * value / 3 : (std::exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  });
  return scene * kHlgPeakNits * std::pow(dot(scene, luminance_weights(kBt2020)), 0.2);
}

}  // namespace hdrlift
