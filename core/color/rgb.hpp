#pragma once

#include <algorithm>
#include <array>

namespace hdrlift {

/// Three components. Whoever holds one says in which primaries and unit.
struct Rgb {
  double r = 0;
  double g = 0;
  double b = 0;

  double max() const { return std::max({r, g, b}); }
  double min() const { return std::min({r, g, b}); }
  template <typename Function>
  Rgb map(Function function) const {
    return {function(r), function(g), function(b)};
  }
  bool operator==(const Rgb&) const = default;
};

constexpr Rgb grey(double value) {
  return {value, value, value};
}
constexpr Rgb operator+(const Rgb& x, const Rgb& y) {
  return {x.r + y.r, x.g + y.g, x.b + y.b};
}
constexpr Rgb operator-(const Rgb& x, const Rgb& y) {
  return {x.r - y.r, x.g - y.g, x.b - y.b};
}
constexpr Rgb operator*(const Rgb& x, const Rgb& y) {
  return {x.r * y.r, x.g * y.g, x.b * y.b};
}
constexpr Rgb operator*(const Rgb& x, double scale) {
  return x * grey(scale);
}
constexpr Rgb operator/(const Rgb& x, double divisor) {
  return {x.r / divisor, x.g / divisor, x.b / divisor};
}
constexpr double dot(const Rgb& x, const Rgb& y) {
  return x.r * y.r + x.g * y.g + x.b * y.b;
}
constexpr Rgb mix(const Rgb& from, const Rgb& to, double amount) {
  return from + (to - from) * amount;
}

struct Matrix {
  std::array<Rgb, 3> rows{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  Matrix transposed() const;
  Matrix inverse() const;
  bool operator==(const Matrix&) const = default;
};

Rgb operator*(const Matrix& matrix, const Rgb& color);
Matrix operator*(const Matrix& left, const Matrix& right);
Matrix operator*(const Matrix& matrix, double scale);

}  // namespace hdrlift
