#include "core/color/half.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace hdrlift {

float half_to_float(uint16_t half) {
  const uint32_t exponent = (half >> 10) & 31U;
  const uint32_t fraction = half & 1023U;
  const uint32_t biased = exponent == 31 ? 255 : exponent + 112;
  const float size = exponent == 0 ? static_cast<float>(fraction) * 0x1p-24F
                                   : std::bit_cast<float>(biased << 23 | fraction << 13);
  return half & 0x8000 ? -size : size;
}

uint16_t float_to_half(float value) {
  if (std::isnan(value)) return 0x7e00;
  const uint16_t sign = std::signbit(value) ? 0x8000 : 0;
  const float size = std::abs(value);
  if (size >= 65520) return sign | 0x7c00;
  // A fraction that rounds up to 2048 carries into the exponent, which is the right result.
  const int exponent = size == 0 ? -14 : std::max(std::ilogb(size), -14);
  return sign | static_cast<uint16_t>(((exponent + 14) << 10) + std::lrint(std::ldexp(size, 10 - exponent)));
}

}  // namespace hdrlift
