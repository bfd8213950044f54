#pragma once

#include <memory>

#include "core/display/compositor.hpp"

namespace hdrlift {

/// Whether this process was started inside gamescope.
bool in_gamescope();

/// Follows what gamescope says through X11 properties, on connections of its own. One thread at a time may
/// call it.
class GamescopeFeedback {
 public:
  struct State {
    CompositorReport report;
    /// Wine draws this window off screen, and copies it to the one that is seen.
    bool offscreen = false;
  };

  /// For the X11 window with this id, or for none. Null outside gamescope, and when its X server is out of
  /// reach.
  static std::unique_ptr<GamescopeFeedback> open(uint32_t window = 0);
  virtual ~GamescopeFeedback() = default;

  /// Whether the state may have changed since the last call. It runs at each present, so it never waits.
  virtual bool poll() noexcept = 0;
  /// Asks the X server.
  virtual State state() const = 0;
};

}  // namespace hdrlift
