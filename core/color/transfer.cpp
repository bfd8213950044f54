#include "core/color/transfer.hpp"

#include <algorithm>
#include <cmath>

namespace hdrlift {
namespace {

constexpr double kM1 = 2610.0 / 16384;
constexpr double kM2 = 2523.0 / 4096 * 128;
constexpr double kC1 = 3424.0 / 4096;
constexpr double kC2 = 2413.0 / 4096 * 32;
constexpr double kC3 = 2392.0 / 4096 * 32;

double gamma(SdrTransfer transfer) {
  return transfer == SdrTransfer::bt1886 ? 2.4 : 2.2;
}

}  // namespace

double pq_encode(double nits) {
  const double y = std::pow(std::clamp(nits / kPqPeakNits, 0.0, 1.0), kM1);
  return std::pow((kC1 + kC2 * y) / (1 + kC3 * y), kM2);
}

double pq_decode(double signal) {
  const double e = std::pow(std::clamp(signal, 0.0, 1.0), 1 / kM2);
  return kPqPeakNits * std::pow(std::max(e - kC1, 0.0) / (kC2 - kC3 * e), 1 / kM1);
}

double srgb_encode(double light) {
  const double size = std::abs(light);
  return std::copysign(size <= 0.0031308 ? 12.92 * size : 1.055 * std::pow(size, 1 / 2.4) - 0.055, light);
}

double srgb_decode(double signal) {
  const double size = std::abs(signal);
  return std::copysign(size <= 0.04045 ? size / 12.92 : std::pow((size + 0.055) / 1.055, 2.4), signal);
}

double sdr_decode(SdrTransfer transfer, double signal) {
  signal = std::clamp(signal, 0.0, 1.0);
  return transfer == SdrTransfer::srgb ? srgb_decode(signal) : std::pow(signal, gamma(transfer));
}

double sdr_encode(SdrTransfer transfer, double light) {
  light = std::clamp(light, 0.0, 1.0);
  return transfer == SdrTransfer::srgb ? srgb_encode(light) : std::pow(light, 1 / gamma(transfer));
}

}  // namespace hdrlift
