#include "core/color/rgb.hpp"

namespace hdrlift {
namespace {

Rgb cross(const Rgb& x, const Rgb& y) {
  return {x.g * y.b - x.b * y.g, x.b * y.r - x.r * y.b, x.r * y.g - x.g * y.r};
}

}  // namespace

Matrix Matrix::transposed() const {
  const auto& [x, y, z] = rows;
  return {{{{x.r, y.r, z.r}, {x.g, y.g, z.g}, {x.b, y.b, z.b}}}};
}

Matrix Matrix::inverse() const {
  const auto& [x, y, z] = rows;
  return Matrix{{cross(y, z), cross(z, x), cross(x, y)}}.transposed() * (1 / dot(x, cross(y, z)));
}

Rgb operator*(const Matrix& matrix, const Rgb& color) {
  return {dot(matrix.rows[0], color), dot(matrix.rows[1], color), dot(matrix.rows[2], color)};
}

Matrix operator*(const Matrix& left, const Matrix& right) {
  const Matrix columns = right.transposed();
  return {{columns * left.rows[0], columns * left.rows[1], columns * left.rows[2]}};
}

Matrix operator*(const Matrix& matrix, double scale) {
  return {{matrix.rows[0] * scale, matrix.rows[1] * scale, matrix.rows[2] * scale}};
}

}  // namespace hdrlift
