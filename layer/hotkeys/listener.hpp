#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "layer/hotkeys/keyboard.hpp"

namespace hdrlift::layer {

/// Listens for the hotkeys of one window. Present only collects presses; all else happens on other threads.
/// It has no keyboard, and costs nothing, until `configure` gives it a key.
class HotkeyListener {
 public:
  /// For a window with no keyboard.
  HotkeyListener() = default;
  explicit HotkeyListener(wl_display* display, uint32_t x11_window = 0)
      : display_(display), x11_window_(x11_window) {}

  /// Only for the game's own calls on the window, because only then is a Wayland connection known to be open.
  /// Returns whether there is news for `configure` or `take_presses`. It never waits.
  bool poll() noexcept;

  // For any thread.

  /// Follows the settings and the keyboard's layout. Null stops the listening. It may wait for an X server.
  void configure(const HotkeySettings* settings) noexcept;
  std::vector<Press> take_presses() noexcept;
  /// Ends it for good. Unless the connection is known to be open, its objects are abandoned, not destroyed.
  void close(bool connection_is_open) noexcept;

 private:
  void rebind(const HotkeySettings& settings);

  wl_display* const display_ = nullptr;
  const uint32_t x11_window_ = 0;
  /// Whether `poll` has anything to do.
  std::atomic<bool> active_ = false;

  /// Guards these two. Present never takes it.
  std::mutex configuring_;
  std::optional<HotkeySettings> settings_;
  KeyLayout layout_;

  /// Guards the rest, and is never held while waiting.
  std::mutex mutex_;
  bool closed_ = false;
  std::unique_ptr<Keyboard> keyboard_;
  std::vector<BoundKey> bound_;
  KeyboardNews news_;
};

}  // namespace hdrlift::layer
