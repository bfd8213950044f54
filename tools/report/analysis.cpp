#include "tools/report/analysis.hpp"

#include <cmath>

#include "core/color/primaries.hpp"

namespace hdrlift {
namespace {

/// Keeps rounding in files and shaders from counting as a difference.
constexpr double kTolerance = 0.01;
/// Darker colours are mostly noise.
constexpr double kDarkestColorNits = 1;

struct ToneBin {
  std::vector<float> before, after;
};

double percentile(std::vector<float>& values, size_t percent) {
  const auto rank = values.begin() + static_cast<ptrdiff_t>(values.size() * percent / 100);
  std::nth_element(values.begin(), rank, values.end());
  return *rank;
}

void count_chromaticity(const Rgb& xyz, Grid<uint32_t>& counts) {
  const double scale = counts.size.width / Analysis::kChromaticityRange / (xyz.r + xyz.g + xyz.b);
  const double x = xyz.r * scale;
  const double y = xyz.g * scale;
  if (x >= 0 && y >= 0 && x < counts.size.width && y < counts.size.height)
    ++counts.at(static_cast<uint32_t>(x), static_cast<uint32_t>(y));
}

}  // namespace

double NitsAxis::position(double nits) {
  return std::log(std::clamp(nits, kLowest, kHighest) / kLowest) / std::log(kHighest / kLowest);
}

size_t NitsAxis::bin(double nits) {
  return std::min(static_cast<size_t>(position(nits) * kBins), kBins - 1);
}

Analysis analyse(const Capture& capture) {
  Analysis result{.before_levels = measure_light_levels(capture.before),
                  .after_levels = measure_light_levels(capture.after)};
  const Matrix to_xyz = rgb_to_xyz(kBt709);
  const Rgb weights = luminance_weights(kBt709);
  const double share = 1 / static_cast<double>(capture.after.pixels.size());
  std::array<ToneBin, NitsAxis::kBins> tones;
  double midtone_change = 0;
  double midtones = 0;

  for (size_t index = 0; index < capture.after.pixels.size(); ++index) {
    const Rgb color = capture.after.pixels[index].rgb();
    const double before = dot(weights, capture.before.pixels[index].rgb());
    const double after = dot(weights, color);
    const size_t bin = NitsAxis::bin(before);
    result.before_histogram[bin] += share;
    result.after_histogram[NitsAxis::bin(after)] += share;
    tones[bin].before.push_back(static_cast<float>(before));
    tones[bin].after.push_back(static_cast<float>(after));

    if (after > capture.white_nits * (1 + kTolerance)) result.share_above_white += share;
    if (color.max() >= capture.peak_nits * (1 - kTolerance)) result.share_at_peak += share;
    if (after > kDarkestColorNits) {
      count_chromaticity(to_xyz * color, result.chromaticities);
      if (color.min() < -kTolerance * color.max()) result.share_outside_bt709 += share;
    }
    if (before > 0.01 * capture.white_nits && before < 0.3 * capture.white_nits) {
      midtone_change += std::abs(after / before - 1);
      ++midtones;
    }
  }

  if (midtones > 0) result.midtone_change = midtone_change / midtones;
  for (auto& [before, after] : tones) {
    if (before.empty()) continue;
    result.tone_curve.push_back(
        {percentile(before, 50), percentile(after, 5), percentile(after, 50), percentile(after, 95)});
  }
  return result;
}

}  // namespace hdrlift
