#pragma once

#include <string>

#include "core/display/wayland.hpp"

struct wl_surface;

namespace hdrlift {

/// Finds the connector of the monitor that shows someone else's surface. It lives on its queue's thread.
///
/// Binding wl_output would make the compositor send the game `enter` events for an object that the game does
/// not know, which crashes some toolkits. So this asks which of the game's own outputs a frame was shown on,
/// and then for that output's name. A game that binds no output never gets one.
class SurfaceMonitor {
 public:
  explicit SurfaceMonitor(wl_surface* surface) : surface_(surface) {}
  SurfaceMonitor(const SurfaceMonitor&) = delete;
  SurfaceMonitor& operator=(const SurfaceMonitor&) = delete;

  /// Takes every event of `registry`.
  void on_registry(const wayland::Proxy& registry, const wayland::Event& event);
  /// Called before each present. Now and then it asks where that frame is shown.
  void before_present();
  /// Asks at the next present.
  void hurry() { presents_to_skip_ = 0; }
  /// Empty when unknown.
  const std::string& connector() const { return connector_; }

 private:
  void on_frame(const wayland::Event& event);

  wl_surface* surface_;
  wayland::Proxy presentation_, output_manager_, frame_, output_;
  bool frame_pending_ = false;
  bool frame_placed_ = false;
  int presents_to_skip_ = 0;
  /// The game's output that `output_` describes. It is only compared.
  const wl_object* named_ = nullptr;
  std::string connector_;
};

}  // namespace hdrlift
