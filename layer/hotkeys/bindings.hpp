#pragma once

#include <string>
#include <vector>

#include "core/settings/hotkey_settings.hpp"

namespace hdrlift::layer {

enum class Action { on_off, before_after, next_view, save_frame, stronger, weaker };

/// One label of one key. Keycodes are XKB's.
struct KeyLabel {
  /// Counts through the unshifted and the shifted level of each of the user's layouts.
  uint32_t rank = 0;
  uint32_t keycode = 0;
  uint32_t symbol = 0;
};
/// Empty when it is not known.
using KeyLayout = std::vector<KeyLabel>;

/// A hotkey, on this keyboard.
struct BoundKey {
  Action action{};
  uint32_t keycode = 0;
  uint32_t modifiers = 0;
};

/// A key is found by its label, at the lowest rank that has it, or else where a US keyboard has it. Empty
/// when no hotkey is on.
std::vector<BoundKey> bind_keys(const HotkeySettings& settings, const KeyLayout& layout);
/// A line for each hotkey that cannot work, because an earlier one has the same keys.
std::vector<std::string> hotkey_clashes(const HotkeySettings& settings);

}  // namespace hdrlift::layer
