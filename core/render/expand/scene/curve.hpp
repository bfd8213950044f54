#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/render/dimensions.hpp"

namespace hdrlift {

/// Where a point of a curve lies: stops of exposed light, and the frame's signal there.
struct CurvePoint {
  float stops = 0;
  float signal = 0;
  /// How many samples speak for it.
  float weight = 0;
};

/// A game's tone curve for one channel, which never falls. Exposure is kept such that 0 stops is near the
/// pivot, where the curve reaches 30% of white.
class ToneCurve {
 public:
  using Table = std::array<float, kKnots>;

  /// A common curve, for when nothing is known.
  ToneCurve();
  /// Through the medians of the samples, whose weights are ignored.
  explicit ToneCurve(std::span<const CurvePoint> samples);

  /// Moves toward a curve of the same exposure. What `newer` has not seen, such as a light that has left the
  /// picture, is remembered.
  void absorb(const ToneCurve& newer);

  float signal_at(float stops) const { return look_up(signals_, stops); }
  std::optional<float> stops_at(float signal) const { return look_back(signals_, signal); }
  const Table& signals() const { return signals_; }

  static float stops_of(size_t knot) { return kLowestStop + static_cast<float>(knot) / kKnotsPerStop; }
  static float look_up(const Table& table, float stops);
  /// The first place at which a rising table reaches `value`. Nothing when it never does.
  static std::optional<float> look_back(const Table& table, float value);

 private:
  void tabulate();

  /// The median of the samples nearest to each knot. Without weight, there were none.
  std::array<CurvePoint, kKnots> points_{};
  Table signals_{};
};

}  // namespace hdrlift
