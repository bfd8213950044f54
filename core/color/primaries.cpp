#include "core/color/primaries.hpp"

namespace hdrlift {
namespace {

Rgb xyz(const Chromaticity& point) {
  return {point.x, point.y, 1 - point.x - point.y};
}

}  // namespace

Matrix rgb_to_xyz(const Primaries& primaries) {
  Matrix matrix = Matrix{{xyz(primaries.red), xyz(primaries.green), xyz(primaries.blue)}}.transposed();
  const Rgb scale = matrix.inverse() * (xyz(primaries.white) / primaries.white.y);
  for (Rgb& row : matrix.rows) row = row * scale;
  return matrix;
}

Matrix convert_primaries(const Primaries& from, const Primaries& to) {
  if (from == to) return {};
  return rgb_to_xyz(to).inverse() * rgb_to_xyz(from);
}

Rgb luminance_weights(const Primaries& primaries) {
  return rgb_to_xyz(primaries).rows[1];
}

}  // namespace hdrlift
