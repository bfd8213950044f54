#pragma once

#include <vulkan/vulkan_core.h>

#include <memory>
#include <optional>
#include <vector>

#include "core/display/surface_feedback.hpp"
#include "core/image/image.hpp"
#include "tools/calibrate/session.hpp"

namespace hdrlift::calibrate {

/// Owns SDL, opened at run time, with a full-screen window, the keyboard and the gamepads. It belongs to the
/// main thread, and there is one at a time. Every failure is an Error.
class Window {
 public:
  /// `monitor` counts in SDL's order.
  explicit Window(int monitor);
  ~Window();

  int monitor_count() const;
  /// In pixels.
  Extent size() const;
  std::vector<const char*> instance_extensions() const;
  VkSurfaceKHR create_surface(VkInstance instance) const;
  /// Null unless this is a Wayland window with colour management. It must not outlive the window.
  std::unique_ptr<SurfaceFeedback> open_feedback() const;

  /// What the user has done since the last call. Waits for about a frame when that is nothing.
  std::vector<Action> actions();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift::calibrate
