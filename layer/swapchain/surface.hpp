#pragma once

#include <atomic>
#include <mutex>

#include "core/display/gamescope.hpp"
#include "core/display/surface_feedback.hpp"
#include "layer/hotkeys/listener.hpp"
#include "layer/swapchain/decision.hpp"
#include "layer/swapchain/hdr_trial.hpp"

namespace hdrlift::layer {

/// A game's window, which outlives its swapchains, and the talk with the compositor about it.
class Surface {
 public:
  /// On a platform where there is nobody to ask.
  Surface() = default;
  Surface(wl_display* display, wl_surface* surface)
      : hotkeys(display), platform_(Platform::wayland), display_(display), surface_(surface) {}
  Surface(Platform platform, uint32_t x11_window)
      : hotkeys(nullptr, x11_window), platform_(platform), x11_window_(x11_window) {}

  // Only for the game's own calls on the surface, because only then is a Wayland connection known to be open.

  /// Starts following the compositor if that has not begun, and takes in its news.
  void listen();
  /// Whether the state may have changed. It never waits.
  bool poll() noexcept;
  /// Fills in what `situation` holds of the window system.
  void examine(Situation& situation) const;
  /// Tells the compositor that the frames are HDR10, with the levels of `set_levels`. Throws Error.
  void start_describing();
  void stop_describing() noexcept;

  // For any thread.

  WindowState state() const;
  /// While the layer describes the surface, the next `poll` passes these on.
  void set_levels(const HdrMetadata& levels);
  /// Ends `listen`. Unless the connection is known to be open, its objects are abandoned, not destroyed.
  void close(bool connection_is_open) noexcept;

  /// Presented so far, over all its swapchains.
  std::atomic<uint64_t> frames = 0;
  HdrTrial trial;
  HotkeyListener hotkeys;

 private:
  Platform platform_ = Platform::other;
  wl_display* display_ = nullptr;
  wl_surface* surface_ = nullptr;
  uint32_t x11_window_ = 0;
  bool asked_ = false;

  mutable std::mutex mutex_;
  std::unique_ptr<SurfaceFeedback> feedback_;
  std::unique_ptr<GamescopeFeedback> gamescope_;
  bool describing_ = false;
  HdrMetadata levels_;
};

}  // namespace hdrlift::layer
