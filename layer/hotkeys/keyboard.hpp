#pragma once

#include <functional>
#include <memory>

#include "layer/hotkeys/bindings.hpp"

struct wl_display;

namespace hdrlift::layer {

struct Press {
  Action action{};
  /// From any start, and it wraps.
  uint32_t time_ms = 0;
};

/// All that leaves a Keyboard. A key that is no hotkey is dropped where it arrives.
struct KeyboardNews {
  std::vector<Press> presses;
  /// Set when the layout has changed. It takes milliseconds, and any thread may call it.
  std::function<KeyLayout()> read_layout;

  /// Notes a key that went down, if it is bound with these modifiers.
  void note(const std::vector<BoundKey>& bound, uint32_t keycode, uint32_t modifiers, uint32_t time_ms);
};

/// Watches the keys that a game gets, and takes none away from it. One thread at a time may call it.
class Keyboard {
 public:
  virtual ~Keyboard() = default;
  /// Adds what has happened since the last call. It never waits.
  virtual void poll(const std::vector<BoundKey>& bound, KeyboardNews& news) = 0;
};

/// On the game's connection, which must be open for this and every later call. Null without libwayland.
std::unique_ptr<Keyboard> open_wayland_keyboard(wl_display* display);
/// On a connection of its own, for which it waits. Null without an X server or libxcb.
std::unique_ptr<Keyboard> open_x11_keyboard(uint32_t window);

}  // namespace hdrlift::layer
