#pragma once

#include <chrono>
#include <memory>
#include <optional>

#include "core/color/metadata.hpp"
#include "core/display/compositor.hpp"

struct wl_display;
struct wl_surface;

namespace hdrlift {

/// Follows color-management-v1 feedback for a surface that someone else owns, on a private event queue.
/// One thread at a time may call it, and only while the display and the surface are alive.
class SurfaceFeedback {
 public:
  /// Waits for the compositor's first answer. Null when it has no colour management. When the wait runs out,
  /// the report is of SDR mode until the answer comes.
  static std::unique_ptr<SurfaceFeedback> open(wl_display* display, wl_surface* surface,
                                               std::optional<std::chrono::milliseconds> patience = {});
  virtual ~SurfaceFeedback() = default;

  /// Handles the events that have arrived, and says whether the report changed. It runs at each present, so
  /// it never waits for the compositor.
  virtual bool poll() noexcept = 0;
  virtual const CompositorReport& report() const = 0;

  // For a driver that cannot describe HDR to the compositor.

  virtual bool takes_hdr10() const = 0;
  /// Says that the frames from the next commit on are HDR10. Nobody else may hold the surface's colour
  /// surface: see find_color_users(). The first call waits for the compositor, and throws Error when that
  /// refuses. After it, `poll` brings in new levels.
  /// Rounded, the levels must keep to 0 <= min < max_fall <= max_cll <= max <= 10000, or the compositor ends
  /// the connection.
  virtual void describe(const HdrMetadata& levels) = 0;
  /// Gives up the colour surface.
  virtual void stop_describing() noexcept = 0;
};

}  // namespace hdrlift
