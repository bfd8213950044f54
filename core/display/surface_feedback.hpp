#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "core/color/primaries.hpp"

struct wl_display;
struct wl_surface;

namespace hdrlift {

/// What the compositor says of the monitor that a window is on, placeholders such as Mutter's 10000 included.
struct CompositorReport {
  /// False when the monitor is in SDR mode, whatever formats the driver lists.
  bool hdr = false;
  std::optional<double> reference_nits;
  std::optional<double> peak_nits;
  std::optional<double> full_frame_nits;
  std::optional<double> black_nits;
  std::optional<Primaries> primaries;
  /// The monitor's connector, such as "DP-1". Empty when unknown, as it is until a frame has been shown.
  std::string connector;

  bool operator==(const CompositorReport&) const = default;
};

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
};

}  // namespace hdrlift
