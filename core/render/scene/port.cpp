#include "core/render/scene/port.hpp"

#include <algorithm>
#include <cmath>

namespace hdrlift {
namespace {

using Table = ToneCurve::Table;

constexpr double kPivotLight = 0.3;

/// `shape` ends at 1, which the frame shows at `top`.
Table gains_along(const Table& shape, float top, SdrTransfer transfer) {
  // The slope is taken over this much light on either side of the pivot, since one knot is too few.
  constexpr double kReach = 0.08;
  // A curve that is steeper than a cube there is a sign of too few samples.
  constexpr double kSteepest = 3;
  Table gains;
  gains.fill(1);
  const auto input_for = [&](double light) {
    const std::optional<float> stops =
        ToneCurve::look_back(shape, static_cast<float>(sdr_encode(transfer, light)) / top);
    return stops ? std::optional(std::exp2(double{*stops})) : std::nullopt;
  };
  const std::optional<double> above = input_for(kPivotLight + kReach);
  if (!above) return gains;
  const double pivot = *input_for(kPivotLight);
  const double slope = std::min(2 * kReach / std::max(*above - *input_for(kPivotLight - kReach), 1e-9),
                                kSteepest * kPivotLight / pivot);
  for (size_t knot = 1; knot < ToneCurve::kKnots; ++knot) {
    const double input = std::exp2(double{ToneCurve::stops_of(knot)});
    if (input <= pivot) continue;
    const double gain = (kPivotLight + slope * (input - pivot)) / sdr_decode(transfer, shape[knot] * top);
    gains[knot] = std::max(gains[knot - 1], static_cast<float>(gain));
  }
  return gains;
}

}  // namespace

Port::Port(const std::array<ToneCurve, 3>& curves, SdrTransfer transfer) {
  // A white balance moves a channel along the curve, and a tint after the curve scales it.
  constexpr float kAlignedAt = 0.65F;
  std::array<float, 3> tops{}, shifts{};
  for (size_t c = 0; c < 3; ++c) {
    tops[c] = std::max(curves[c].signals().back(), 0.01F);
    shifts[c] = curves[c].stops_at(kAlignedAt * tops[c]).value_or(0);
  }
  const float middle = (shifts[0] + shifts[1] + shifts[2]) / 3;
  for (float& shift : shifts) shift -= middle;

  for (size_t knot = 0; knot < ToneCurve::kKnots; ++knot) {
    std::array<float, 3> parts{};
    for (size_t c = 0; c < 3; ++c)
      parts[c] = curves[c].signal_at(ToneCurve::stops_of(knot) + shifts[c]) / tops[c];
    std::ranges::sort(parts);
    shape[knot] = parts[1];
  }
  shape_gains = gains_along(shape, std::ranges::max(tops), transfer);
  for (size_t c = 0; c < 3; ++c) {
    for (size_t knot = 0; knot < ToneCurve::kKnots; ++knot) {
      const float stops = ToneCurve::stops_of(knot) - shifts[c];
      const float beyond = std::max(stops - ToneCurve::stops_of(ToneCurve::kKnots - 1), 0.0F);
      gains[c][knot] = 1 + (ToneCurve::look_up(shape_gains, stops) - 1) * std::exp2(beyond);
    }
  }
}

}  // namespace hdrlift
