#pragma once

#include "core/color/primaries.hpp"
#include "core/color/transfer.hpp"

/// The tone mapping operators, as the reference for shaders/tonemap/operators.glsl. Light is linear, never
/// negative, in the panel's primaries, and 1 is white. Pure functions: any thread may call them.
namespace hdrlift {

/// The values are shared with the shaders.
enum class ToneOperator { hgig, bt2390, linear, reinhard, agx, exposure, filmic, aces };

/// Where AgX reaches white in SDR: 6.5 stops above middle grey. `filmic` and `aces` use it too.
inline constexpr double kFilmWhitePoint = 16.29;

/// The two ranges that an operator joins, in units of white.
struct ToneRange {
  /// The light that lands on `ceiling`: the source's peak, or the white point of an operator that has one.
  double source_peak = 1;
  /// The brightest output.
  double ceiling = 1;
  /// The darkest level that the display shows with detail.
  double black = 0;
  /// The game's own white. `hgig` leaves it alone wherever there is room above it.
  double game_white = 1;
  /// The frame's mean luminance, for `exposure`.
  double average = 0.18;
  /// Nits of signal in white, for `bt2390`, whose curve is defined on PQ.
  double white_nits = kReferenceWhiteNits;
  /// Lets `hgig` pale the colours that it dims most. In SDR nothing else can make a coloured light look
  /// bright.
  bool pale_highlights = false;
};

Rgb tone_map(ToneOperator tone_operator, const Rgb& light, const ToneRange& range,
             const Primaries& primaries = kBt2020);

/// Reinhard's curve with a white point: takes 0 to `from` onto 0 to `to`, and leaves 0 with a slope of 1.
/// The identity, clamped at `to`, when `from` is no larger than `to`.
double shoulder(double value, double from, double to);

/// The level up to which `hgig` changes nothing.
double hgig_knee(const ToneRange& range);

/// The matrices into and out of the space in which `agx` or `aces` applies its curve. The identity for
/// others.
struct CurveSpace {
  Matrix into;
  Matrix back;
};
CurveSpace curve_space(ToneOperator tone_operator, const Primaries& primaries);

}  // namespace hdrlift
