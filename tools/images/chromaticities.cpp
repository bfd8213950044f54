#include "tools/images/chromaticities.hpp"

#include <cmath>

namespace hdrlift {
namespace {

Chromaticity chromaticity_of(const Rgb& xyz) {
  const double sum = xyz.r + xyz.g + xyz.b;
  return {xyz.r / sum, xyz.g / sum};
}

double distance(const Primaries& first, const Primaries& second) {
  double most = 0;
  for (const auto point : {&Primaries::red, &Primaries::green, &Primaries::blue, &Primaries::white})
    most = std::max(most,
                    std::hypot((first.*point).x - (second.*point).x, (first.*point).y - (second.*point).y));
  return most;
}

}  // namespace

std::optional<Primaries> cicp_primaries(uint8_t code) {
  constexpr Chromaticity kIlluminantC{0.310, 0.316};
  switch (code) {
    case 1: return kBt709;
    case 4: return Primaries{{0.67, 0.33}, {0.21, 0.71}, {0.14, 0.08}, kIlluminantC};
    case 5: return Primaries{{0.64, 0.33}, {0.29, 0.60}, {0.15, 0.06}, kD65};
    case 6:
    case 7: return Primaries{{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}, kD65};
    case 8: return Primaries{{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}, kIlluminantC};
    case 9: return kBt2020;
    case 10: return Primaries{{1, 0}, {0, 1}, {0, 0}, kEqualEnergyWhite};
    case 11: return Primaries{kDisplayP3.red, kDisplayP3.green, kDisplayP3.blue, kDciWhite};
    case 12: return kDisplayP3;
    case 22: return Primaries{{0.630, 0.340}, {0.295, 0.605}, {0.155, 0.077}, kD65};
    default: return std::nullopt;
  }
}

Primaries primaries_from_xyz(const Rgb& red, const Rgb& green, const Rgb& blue) {
  return {chromaticity_of(red), chromaticity_of(green), chromaticity_of(blue),
          chromaticity_of(red + green + blue)};
}

std::optional<Primaries> adapted_to_d65(const Primaries& primaries) {
  const Matrix to_xyz = rgb_to_xyz(primaries);
  const Rgb white = to_xyz.inverse() * (to_xyz * grey(1));
  if (!(std::abs(white.r + white.g + white.b - 3) < 1e-3)) return std::nullopt;
  // CIE XYZ is a measurement, with no white of its own.
  if (distance(primaries, *cicp_primaries(10)) < 1e-3) return primaries;

  const Matrix to_cones{{{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}}};
  const Rgb from = to_cones * (to_xyz * grey(1));
  const Rgb to = to_cones * (rgb_to_xyz(kBt709) * grey(1));
  const Matrix gains{{{{to.r / from.r, 0, 0}, {0, to.g / from.g, 0}, {0, 0, to.b / from.b}}}};
  const auto [red, green, blue] = (to_cones.inverse() * gains * to_cones * to_xyz).transposed().rows;
  const Primaries adapted = primaries_from_xyz(red, green, blue);
  if (!std::isfinite(adapted.white.x + adapted.red.x + adapted.green.x + adapted.blue.x)) return std::nullopt;
  for (const Primaries& standard : {kBt709, kDisplayP3, kBt2020}) {
    if (distance(adapted, standard) < 0.003) return standard;
  }
  return adapted;
}

}  // namespace hdrlift
