#include "core/color/tonemap.hpp"

#include <cmath>

namespace hdrlift {
namespace {

/// Raises what the display would crush. The lift is gone at four times the black level, and it fades out over
/// the last hundredth below it, so that true black stays black and the curve has no jump.
double lift_shadows(double level, double black) {
  if (black <= 0) return level;
  const double fade = std::max(1 - level / (4 * black), 0.0);
  return level + std::min(100 * level, black) * fade * fade;
}

double hgig(double level, const ToneRange& range) {
  const double knee = hgig_knee(range);
  if (level <= knee) return lift_shadows(level, std::min(range.black, knee / 4));
  return knee + shoulder(level - knee, range.source_peak - knee, range.ceiling - knee);
}

/// The EETF of BT.2390, with a source whose black is 0.
double bt2390(double level, const ToneRange& range) {
  const double top = pq_encode(std::max(range.source_peak, range.ceiling) * range.white_nits);
  const double min_lum = pq_encode(range.black * range.white_nits) / top;
  const double max_lum = pq_encode(range.ceiling * range.white_nits) / top;
  const double start = std::max(1.5 * max_lum - 0.5, 0.0);
  double e = std::min(pq_encode(level * range.white_nits) / top, 1.0);
  if (e > start) {
    const double t = (e - start) / (1 - start);
    e = (2 * t * t * t - 3 * t * t + 1) * start + (t * t * t - 2 * t * t + t) * (1 - start) +
        (-2 * t * t * t + 3 * t * t) * max_lum;
  }
  e += min_lum * std::pow(1 - e, 4);
  return std::min(pq_decode(e * top) / range.white_nits, range.ceiling);
}

/// Allen Pestaluky's curve, which Godot uses for AgX: a toe that no headroom changes, then a shoulder.
double agx(double level, const ToneRange& range) {
  constexpr double kGrey = 0.18;
  constexpr double kContrast = 1.25;
  constexpr double kSlope = kContrast * (1 - kGrey);
  if (level >= kGrey) {
    return kGrey +
           shoulder((level - kGrey) * kSlope, (range.source_peak - kGrey) * kSlope, range.ceiling - kGrey);
  }
  const double power = kGrey * std::pow(level / kGrey, kContrast);
  return power / (power + 1 - kGrey);
}

/// John Hable's curve, with the constants and the exposure bias of 2 that Godot uses.
double filmic(double level) {
  const double x = 2 * level;
  return (x * (0.22 * x + 0.03) + 0.002) / (x * (0.22 * x + 0.3) + 0.06) - 0.002 / 0.06;
}

/// Stephen Hill's fit of the ACES reference and sRGB output transforms, with Godot's exposure bias of 1.8.
double aces(double level) {
  const double x = 1.8 * level;
  return (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.432951) + 0.238081);
}

/// The operators that treat each channel alone.
double channel_curve(ToneOperator tone_operator, double level, const ToneRange& range) {
  const double up_to_white = std::min(level, range.source_peak);
  switch (tone_operator) {
    case ToneOperator::reinhard: return shoulder(level, range.source_peak, range.ceiling);
    case ToneOperator::agx: return agx(level, range);
    case ToneOperator::exposure: return -range.ceiling * std::expm1(-level / (range.average * range.ceiling));
    case ToneOperator::filmic: return filmic(up_to_white) / filmic(range.source_peak);
    case ToneOperator::aces: return aces(up_to_white) / aces(range.source_peak);
    default: return level;
  }
}

}  // namespace

double shoulder(double value, double from, double to) {
  from = std::max(from, to);
  value = std::min(value, from);
  return value * (1 + value * to / (from * from)) / (1 + value / to);
}

double hgig_knee(const ToneRange& range) {
  // The knee falls as there is more to compress. It stays above the game's white from half a stop of
  // headroom up, and gives way as that room goes, since highlights need some range of their own.
  const double keeps_white = std::min(range.game_white, 1.875 * range.ceiling - 1.625 * range.game_white);
  const double share = std::sqrt(range.ceiling / std::max(range.source_peak, range.ceiling));
  return std::max(range.ceiling * std::clamp(share, 0.25, 0.99), keeps_white);
}

CurveSpace curve_space(ToneOperator tone_operator, const Primaries& primaries) {
  // Each pair is published for BT.709: AgX's inset and outset as in Blender, and Hill's for ACES.
  CurveSpace space;
  if (tone_operator == ToneOperator::agx) {
    space.into = {{{{0.544814746488245, 0.373787398372697, 0.0813978551390581},
                    {0.140416948464053, 0.754137554567394, 0.105445496968552},
                    {0.0888104196149096, 0.178871756420858, 0.732317823964232}}}};
    space.back = {{{{1.96488741169489, -0.855988495690215, -0.108898916004672},
                    {-0.299313364904742, 1.32639796461980, -0.0270845997150571},
                    {-0.164352742528393, -0.238183969428088, 1.40253671195648}}}};
  } else if (tone_operator == ToneOperator::aces) {
    space.into = {{{{0.59719, 0.35458, 0.04823}, {0.07600, 0.90834, 0.01566}, {0.02840, 0.13383, 0.83777}}}};
    space.back = {
        {{{1.60475, -0.53108, -0.07367}, {-0.10208, 1.10813, -0.00605}, {-0.00327, -0.07276, 1.07602}}}};
  } else {
    return space;
  }
  return {space.into * convert_primaries(primaries, kBt709),
          convert_primaries(kBt709, primaries) * space.back};
}

Rgb tone_map(ToneOperator tone_operator, const Rgb& light, const ToneRange& range,
             const Primaries& primaries) {
  // These two put one gain on all three channels, set by the largest, which keeps hue and saturation.
  const double level = light.max();
  const Rgb color = level > 0 ? light / level : Rgb{};
  if (tone_operator == ToneOperator::hgig) {
    const double mapped = hgig(level, range);
    const double lost = range.pale_highlights && mapped < level ? 1 - mapped / level : 0;
    // A straight line to white would turn a flame pink. One in the square roots keeps it orange.
    const Rgb root =
        mix(color.map([](double share) { return std::sqrt(share); }), grey(1), 0.7 * lost * lost * lost);
    return root * root * mapped;
  }
  if (tone_operator == ToneOperator::bt2390) {
    return grey(range.black) + color * std::max(bt2390(level, range) - range.black, 0.0);
  }

  const CurveSpace space = curve_space(tone_operator, primaries);
  const Rgb curved = (space.into * light).map([&](double channel) {
    return channel_curve(tone_operator, std::max(channel, 0.0), range);
  });
  return (space.back * curved).map([&](double channel) { return std::clamp(channel, 0.0, range.ceiling); });
}

}  // namespace hdrlift
