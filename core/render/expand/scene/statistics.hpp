#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace hdrlift {

/// The value that `share` of the others lie below, or 0 when there is none. It reorders them.
inline float quantile(std::span<float> values, float share) {
  if (values.empty()) return 0;
  const auto rank = std::lround(share * static_cast<float>(values.size() - 1));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values.begin()[rank];
}

inline float median(std::span<float> values) {
  return quantile(values, 0.5F);
}

}  // namespace hdrlift
