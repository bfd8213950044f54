#include "core/render/expand/scene/range.hpp"

#include "core/render/expand/scene/port.hpp"
#include "core/render/expand/scene/statistics.hpp"

namespace hdrlift {
namespace {

/// The highest channel of a site's brightest sample.
struct Peak {
  float signal = 0;
  float value = 0;
  /// Of a native port, over the frame.
  float gain = 0;
};

/// Those at which the frame is brightest, without the HUD's.
std::vector<Peak> highest_peaks(const SceneModel& model, const Uncovered& seen) {
  // A sample that is further than this above the curve is the HUD's.
  constexpr float kStraySignal = 0.05F;
  constexpr float kAlikeSignal = 0.02F;
  const Port port(model.curves);
  std::vector<Peak> peaks;
  float highest = 0;
  for (const Site& site : seen.sites) {
    const Channels signal = channels_of(site.brightest.signal), light = channels_of(site.brightest.light);
    const auto top = static_cast<size_t>(std::ranges::max_element(signal) - signal.begin());
    const float stops =
        std::log2(light[top]) + model.exposure + model.look.vignette * site.brightest.outwardness;
    if (signal[top] < kKnee || signal[top] > model.curves[top].signal_at(stops) + kStraySignal) continue;
    highest = std::max(highest, signal[top]);
    peaks.push_back(
        {signal[top], light[top], port.light_at(top, stops) / rough_light(signal[top] / port.tops[top])});
  }
  std::erase_if(peaks, [&](const Peak& peak) { return peak.signal < highest - kAlikeSignal; });
  return peaks;
}

}  // namespace

SceneRange range_of(const SceneModel& model, const Uncovered& seen) {
  constexpr float kRounding = 0.002F, kClampedShare = 1.0F / 3;
  // Sharpening overshoots a finished picture a little.
  constexpr float kMore = 1.15F, kUpperQuartile = 0.75F;
  std::vector<float> gains;
  float at_one = 0;
  for (const Peak& peak : highest_peaks(model, seen)) {
    gains.push_back(peak.gain);
    // An integer image ends at 1 too, but far beyond the frame.
    if (std::abs(peak.value - 1) < kRounding && peak.gain < kMore) ++at_one;
  }
  if (at_one > kClampedShare * static_cast<float>(gains.size())) return SceneRange::clamped;
  return quantile(gains, kUpperQuartile) > kMore ? SceneRange::beyond_frame : SceneRange::within_frame;
}

}  // namespace hdrlift
