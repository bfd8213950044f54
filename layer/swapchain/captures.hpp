#pragma once

#include "layer/session/session.hpp"
#include "layer/swapchain/lift.hpp"

namespace hdrlift::layer {

/// Knows which frame of a swapchain is to be captured, and hands it to Session::captured(). One thread at a
/// time may call it: the one that plans for the Lift.
class Captures {
 public:
  explicit Captures(Session& session) : session_(session) {}

  /// The next frame, for the command. Throws Error.
  void request(Lift& lift, bool with_scene);
  /// After each new plan. `presented` counts the window's frames so far.
  void arm(Lift& lift, const Settings& settings, uint64_t presented) const;
  /// Hands over a captured frame once the GPU has finished it, or if `wait` is set. Returns whether it did.
  bool deliver(Lift& lift, bool wait) noexcept;

 private:
  Session& session_;
  bool requested_ = false;
  /// One of the requests that are waiting wants it.
  bool with_scene_ = false;
};

}  // namespace hdrlift::layer
