#include "core/color/expand.hpp"

#include <cmath>

#include "core/color/primaries.hpp"
#include "core/color/transfer.hpp"

namespace hdrlift {

Rgb expand_curve(const Rgb& light, double headroom) {
  static const Rgb kWeights = luminance_weights(kBt709);
  const double along = std::clamp((dot(light, kWeights) - kCurveKnee) / (1 - kCurveKnee), 0.0, 1.0);
  return light * (1 + (headroom - 1) * along * along * along);
}

Rgb bt2446a_nits(const Rgb& signal) {
  const double luma = dot(signal, {0.2627, 0.6780, 0.0593});
  if (luma <= 0) return {};
  const double y = 255 * luma;
  const double exponent =
      y <= 70 ? 1.8712e-5 * y * y - 2.7334e-3 * y + 1.3141 : 2.8305e-6 * y * y - 7.4622e-4 * y + 1.2528;
  const double bright = std::pow(y, exponent);
  // Scaling Cb and Cr is scaling each channel's distance from the luma.
  const Rgb mapped = grey(bright) + (signal - grey(luma)) * (1.075 * bright / luma);
  return mapped.map([](double value) { return 1000 * std::pow(std::clamp(value / 1000, 0.0, 1.0), 2.4); });
}

Rgb expand_bt2446a(const Rgb& signal, const Rgb& sdr_light, double headroom) {
  constexpr double kNominal = 1000 / kReferenceWhiteNits;
  const Rgb full = bt2446a_nits(signal) * (std::max(headroom, kNominal) / 1000);
  return mix(sdr_light, full, std::min((headroom - 1) / (kNominal - 1), 1.0));
}

}  // namespace hdrlift
