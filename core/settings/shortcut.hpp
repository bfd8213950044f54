#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace hdrlift {

/// Modifiers, as bits of the X11 protocol's state. Wayland's keymaps number them in the same way.
namespace modifier {
inline constexpr uint32_t kShift = 1 << 0;
inline constexpr uint32_t kCtrl = 1 << 2;
inline constexpr uint32_t kAlt = 1 << 3;
inline constexpr uint32_t kSuper = 1 << 6;
/// The rest, such as Caps Lock and Num Lock, make no difference to a shortcut.
inline constexpr uint32_t kAll = kShift | kCtrl | kAlt | kSuper;
}  // namespace modifier

/// X11 and XKB number a key this much higher than Linux and Wayland do.
inline constexpr uint32_t kKeycodeOffset = 8;

/// One key, and exactly the modifiers that are held with it.
struct Shortcut {
  uint32_t modifiers = 0;
  /// What the key is labelled with, as an X11 keysym.
  uint32_t symbol = 0;
  /// Where a US keyboard has it, as an XKB keycode.
  uint32_t us_keycode = 0;

  bool operator==(const Shortcut&) const = default;
};

/// Reads "Ctrl+Alt+PageUp", in any case. Nothing when the text is no shortcut.
std::optional<Shortcut> parse_shortcut(std::string_view text);
/// Whether the text is empty, "off" or "none".
bool means_no_shortcut(std::string_view text);

}  // namespace hdrlift
