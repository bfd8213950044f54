#include "layer/hotkeys/keyboard.hpp"

#include <algorithm>

#include "core/settings/shortcut.hpp"

namespace hdrlift::layer {

void KeyboardNews::note(const std::vector<BoundKey>& bound, uint32_t keycode, uint32_t modifiers,
                        uint32_t time_ms) {
  const auto key = std::ranges::find_if(bound, [&](const BoundKey& candidate) {
    return candidate.keycode == keycode && candidate.modifiers == (modifiers & modifier::kAll);
  });
  if (key != bound.end()) presses.push_back({key->action, time_ms});
}

}  // namespace hdrlift::layer
