#include "core/color/itp.hpp"

#include <cmath>

#include "core/color/transfer.hpp"

namespace hdrlift {

Rgb ictcp(const Rgb& bt2020_nits) {
  constexpr Matrix kToLms{{{{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}}}};
  constexpr Matrix kToIctcp{{{{2048, 2048, 0}, {6610, -13613, 7003}, {17933, -17390, -543}}}};
  return kToIctcp * (kToLms * bt2020_nits / 4096).map(pq_encode) / 4096;
}

double delta_e_itp(const Rgb& first_nits, const Rgb& second_nits) {
  const Rgb difference = (ictcp(first_nits) - ictcp(second_nits)) * Rgb{1, 0.5, 1};
  return 720 * std::sqrt(dot(difference, difference));
}

}  // namespace hdrlift
