#pragma once

#include "core/settings/key.hpp"

namespace hdrlift {

/// [hotkeys]: keys that work in the game. Each text is for parse_shortcut(). docs/hotkeys.md gives the
/// reasons for the defaults.
struct HotkeySettings {
  bool listen = true;
  std::string on_off = "Ctrl+Alt+7";
  std::string before_after = "Ctrl+Alt+8";
  std::string next_view = "Ctrl+Alt+9";
  std::string save_frame = "Ctrl+Alt+0";
  std::string stronger = "Ctrl+Alt+PageUp";
  std::string weaker = "Ctrl+Alt+PageDown";

  bool operator==(const HotkeySettings&) const = default;
};

void add_hotkey_keys(std::vector<Key>& table);

}  // namespace hdrlift
