#pragma once

#include <memory>

#include "tools/calibrate/pattern.hpp"
#include "tools/calibrate/window.hpp"

namespace hdrlift::calibrate {

/// Owns a Vulkan device and an HDR10 swapchain on a window, which must outlive it. Frames are copied in, so
/// no shader touches their codes. One thread may use it. Every failure is an Error.
class Presenter {
 public:
  /// `peak_nits` is the level that the HDR metadata claims, in nits of signal.
  /// `feedback` may be null. It describes the window where the driver cannot, and must outlive this.
  Presenter(const Window& window, SurfaceFeedback* feedback, double peak_nits);
  ~Presenter();

  /// The number of 12-bit codes between two levels of the swapchain: 1, or 4 when it has 10 bits.
  int fine_step() const;
  void set_peak(double peak_nits);
  /// Shows the session's screen, or black without one. False when the swapchain had no image for it.
  bool show(const Session* session);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift::calibrate
