#pragma once

#include <xkbcommon/xkbcommon.h>

#include <memory>

#include "core/control/client.hpp"

namespace hdrlift::test {

using Keymap = std::unique_ptr<xkb_keymap, decltype(&xkb_keymap_unref)>;

/// From the system's XKB data. `layouts` is such as "us" or "ru,fr".
inline Keymap keymap_of(const char* layouts) {
  xkb_context* context = xkb_context_new(XKB_CONTEXT_NO_ENVIRONMENT_NAMES);
  const xkb_rule_names names{.rules = "evdev", .model = "pc105", .layout = layouts};
  Keymap keymap(xkb_keymap_new_from_names(context, &names, XKB_KEYMAP_COMPILE_NO_FLAGS), xkb_keymap_unref);
  xkb_context_unref(context);
  return keymap;
}

/// What `hdrlift status` would say of the game in this process.
inline LoadedSettings live_settings() {
  return running_games().at(0).status.settings;
}

inline bool has_strength(double strength) {
  return live_settings().settings.expand.strength == strength;
}

}  // namespace hdrlift::test
