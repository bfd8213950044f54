#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <vector>

#include "core/image/image.hpp"

namespace hdrlift::layer {

/// Hyprland turns HDR on only once a full-screen window shows HDR, and a layer cannot see whether its window
/// is one. So a window tries: it shows its plain picture as HDR10 for a moment, and goes back if nothing
/// comes of it. This keeps that record for one window. Any thread may call it.
class HdrTrial {
 public:
  /// Whether a swapchain of this size should try. A new size may mean that the window has gone full screen.
  bool is_due(Extent size) const;
  void start() noexcept;
  /// For each present. Returns true once, when the compositor has had its time. It never waits.
  bool count_frame() noexcept;
  bool time_is_up() const noexcept { return phase_ == Phase::over; }
  void note_failure(Extent size);
  void note_success() noexcept;
  /// Whether HDR came on for this window, which means that the monitor is otherwise in SDR mode.
  bool has_succeeded() const noexcept { return succeeded_; }

 private:
  enum class Phase { idle, running, over };

  std::atomic<Phase> phase_ = Phase::idle;
  std::atomic<bool> succeeded_ = false;
  std::atomic<uint32_t> frames_ = 0;
  /// Only the presenting thread uses it.
  std::chrono::steady_clock::time_point first_frame_;
  mutable std::mutex mutex_;
  std::vector<Extent> failed_sizes_;
};

}  // namespace hdrlift::layer
