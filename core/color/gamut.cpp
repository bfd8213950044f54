#include "core/color/gamut.hpp"

#include <cmath>

#include "core/color/tonemap.hpp"

namespace hdrlift {
namespace {

/// The rim holds the colours whose smallest channel is under this share of their largest.
constexpr double kWidestRim = 0.04;

/// The least that one channel may become. Both it and the result are shares of the largest channel.
double least_share(double share, double reach) {
  const double rim = std::min(reach / 4, kWidestRim);
  if (share >= rim) return rim;
  return rim > 0 ? rim - shoulder(rim - share, rim + reach, rim) : 0;
}

/// How far to go from the grey `anchor` through `light` until a channel falls to its share. 1 is `light`.
double saturation_kept(const Rgb& light, double anchor, const Rgb& shares) {
  const auto kept = [&](double channel, double share) {
    return anchor * (1 - share) / std::max(anchor - channel + share * (light.max() - anchor), 1e-20);
  };
  return std::min({kept(light.r, shares.r), kept(light.g, shares.g), kept(light.b, shares.b), 2.0});
}

/// Blue has so little luminance that keeping it exactly would turn deep blue nearly black.
double anchor_for(const Rgb& light, const Gamut& gamut) {
  return std::max(dot(light, gamut.luminance), 0.15 * light.max());
}

}  // namespace

Gamut::Gamut(const Primaries& primaries)
    : luminance(luminance_weights(primaries)),
      to_cones(Matrix{{{{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}}}} *
               convert_primaries(primaries, kBt2020) * (1.0 / 4096)),
      from_cones(to_cones.inverse()) {}

Rgb gamut_excess(const Rgb& light) {
  const double scale = std::max(light.max(), 0.01);
  return light.map([&](double channel) { return std::clamp(-channel / scale, 0.0, 1.0); });
}

Rgb compress_gamut(const Rgb& light, const Rgb& reach, const Gamut& gamut) {
  const double top = light.max();
  if (top <= 0) return {};
  const Rgb shares{least_share(light.r / top, reach.r), least_share(light.g / top, reach.g),
                   least_share(light.b / top, reach.b)};
  if (saturation_kept(light, anchor_for(light, gamut), shares) >= 1) return light;

  // A straight line to grey turns red pink and blue violet. One in the square roots of the cone responses
  // keeps the hue. Two steps along it end close to the goal, and a short straight step covers what is left.
  Rgb bent = light;
  for (int step = 0; step < 2; ++step) {
    const double anchor = anchor_for(bent, gamut);
    const Rgb cones = (gamut.to_cones * bent).map([](double cone) { return std::sqrt(std::max(cone, 0.0)); });
    const Rgb root = mix(grey(std::sqrt(anchor)), cones, saturation_kept(bent, anchor, shares));
    bent = gamut.from_cones * (root * root);
  }
  const double anchor = anchor_for(bent, gamut);
  const Rgb result = mix(grey(anchor), bent, saturation_kept(bent, anchor, shares));
  return result.map([](double channel) { return std::max(channel, 0.0); }) *
         std::min(top / result.max(), 1.0);
}

}  // namespace hdrlift
