#include "layer/hotkeys/bindings.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/settings/shortcut.hpp"

namespace hdrlift::layer {
namespace {

struct Hotkey {
  Action action;
  const char* name;
  std::optional<Shortcut> shortcut;
};

/// Those that are on.
std::vector<Hotkey> hotkeys_in(const HotkeySettings& settings) {
  if (!settings.listen) return {};
  std::vector<Hotkey> hotkeys{{Action::on_off, "on_off", parse_shortcut(settings.on_off)},
                              {Action::before_after, "before_after", parse_shortcut(settings.before_after)},
                              {Action::next_view, "next_view", parse_shortcut(settings.next_view)},
                              {Action::save_frame, "save_frame", parse_shortcut(settings.save_frame)},
                              {Action::stronger, "stronger", parse_shortcut(settings.stronger)},
                              {Action::weaker, "weaker", parse_shortcut(settings.weaker)}};
  std::erase_if(hotkeys, [](const Hotkey& hotkey) { return !hotkey.shortcut; });
  return hotkeys;
}

std::vector<uint32_t> keycodes_of(const Shortcut& shortcut, const KeyLayout& layout) {
  std::vector<uint32_t> keycodes{shortcut.us_keycode};
  uint32_t best_rank = UINT32_MAX;
  for (const KeyLabel& label : layout) {
    if (label.symbol != shortcut.symbol || label.rank > best_rank) continue;
    if (label.rank < best_rank) keycodes.clear();
    best_rank = label.rank;
    keycodes.push_back(label.keycode);
  }
  return keycodes;
}

}  // namespace

std::vector<BoundKey> bind_keys(const HotkeySettings& settings, const KeyLayout& layout) {
  std::vector<BoundKey> keys;
  for (const Hotkey& hotkey : hotkeys_in(settings)) {
    const Shortcut shortcut = hotkey.shortcut.value_or(Shortcut{});
    for (const uint32_t keycode : keycodes_of(shortcut, layout))
      keys.push_back({hotkey.action, keycode, shortcut.modifiers});
  }
  return keys;
}

std::vector<std::string> hotkey_clashes(const HotkeySettings& settings) {
  const std::vector<Hotkey> hotkeys = hotkeys_in(settings);
  std::vector<std::string> lines;
  for (const Hotkey& hotkey : hotkeys) {
    const Hotkey& first = *std::ranges::find(hotkeys, hotkey.shortcut, &Hotkey::shortcut);
    if (first.action == hotkey.action) continue;
    lines.push_back(strf(
        "hotkeys.{} does nothing, because hotkeys.{} has the same keys; change one, or set it to \"off\"",
        hotkey.name, first.name));
  }
  return lines;
}

}  // namespace hdrlift::layer
