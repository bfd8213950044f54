#pragma once

#include <cstdint>

namespace hdrlift {

/// IEEE 754 binary16, as in rgba16f images. Infinity and NaN carry over; rounding is to the nearest.
float half_to_float(uint16_t half);
uint16_t float_to_half(float value);

}  // namespace hdrlift
