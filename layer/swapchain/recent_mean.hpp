#pragma once

#include <atomic>
#include <optional>

namespace hdrlift::layer {

/// The mean of a cost over the last few frames. One thread at a time adds, and any may read.
class RecentMean {
 public:
  /// It starts again when the cost falls to a fraction, as after a frame in which the driver compiled.
  void add(double sample) noexcept {
    const float old = mean_.load(std::memory_order_relaxed);
    const bool restarts = old == 0 || sample < old / 8;
    mean_.store(static_cast<float>(restarts ? sample : old + (sample - old) / 16), std::memory_order_relaxed);
  }

  /// Nothing before the first sample.
  std::optional<double> get() const noexcept {
    const float mean = mean_.load(std::memory_order_relaxed);
    return mean > 0 ? std::optional<double>(mean) : std::nullopt;
  }

 private:
  std::atomic<float> mean_ = 0;
};

}  // namespace hdrlift::layer
