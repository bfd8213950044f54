#pragma once

#include <cstring>

#include "core/color/half.hpp"

/// Readers of one stored value, for formats that have many. An integer gives 0 to 1.
namespace hdrlift {

using SampleReader = double (*)(const uint8_t*);

template <typename Stored>
Stored load_sample(const uint8_t* bytes) {
  Stored value{};
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

/// `One` is the stored value that stands for 1.
template <typename Stored, uint32_t One>
double scaled_sample(const uint8_t* bytes) {
  return static_cast<double>(load_sample<Stored>(bytes)) / One;
}

inline double half_sample(const uint8_t* bytes) {
  return half_to_float(load_sample<uint16_t>(bytes));
}

}  // namespace hdrlift
