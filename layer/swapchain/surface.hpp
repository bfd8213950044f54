#pragma once

#include <atomic>
#include <mutex>

#include "layer/swapchain/decision.hpp"

namespace hdrlift::layer {

/// A game's window, which outlives its swapchains, and what the compositor says of it. Any thread may call
/// it.
class Surface {
 public:
  explicit Surface(Platform platform, wl_display* display = nullptr, wl_surface* surface = nullptr)
      : platform_(platform), display_(display), surface_(surface) {}

  Platform platform() const { return platform_; }

  /// Starts following the compositor if that has not begun, and takes in its news. Only the game's own calls
  /// on the surface may use this and `poll`, because only then is the Wayland connection known to be open.
  void listen();
  /// Whether the report has changed. It never waits.
  bool poll() noexcept;
  /// Ends `listen`. Unless the connection is known to be open, its objects are abandoned, not destroyed.
  void close(bool connection_is_open) noexcept;
  std::optional<CompositorReport> report() const;

  /// Presented so far, over all its swapchains.
  std::atomic<uint64_t> frames = 0;

 private:
  Platform platform_;
  wl_display* display_;
  wl_surface* surface_;
  mutable std::mutex mutex_;
  bool asked_ = false;
  std::unique_ptr<SurfaceFeedback> feedback_;
};

}  // namespace hdrlift::layer
