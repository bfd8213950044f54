#include "core/settings/section.hpp"
#include "core/settings/shortcut.hpp"

namespace hdrlift {
namespace {

bool is_shortcut_or_off(std::string_view text) {
  return means_no_shortcut(text) || parse_shortcut(text).has_value();
}

}  // namespace

void add_hotkey_keys(std::vector<Key>& table) {
  using S = HotkeySettings;
  Section section(table, "hotkeys", &Settings::hotkeys);
  section.flag("listen", &S::listen, "Whether hdrlift looks at the keyboard at all.");
  const auto shortcut = [&](const char* name, std::string S::*field, const char* help) {
    section.text(name, field,
                 "any of Ctrl, Alt, Shift and Super, then a letter, a digit, F1 to F24 or a name such as "
                 "PageUp, with + between; or \"off\"",
                 is_shortcut_or_off, (S{}.*field).c_str(), help);
  };
  shortcut("on_off", &S::on_off, "The hotkey that turns hdrlift off and on.");
  shortcut("before_after", &S::before_after, "The hotkey that shows before and after side by side.");
  shortcut("next_view", &S::next_view, "The hotkey that steps through output.view.");
  shortcut("save_frame", &S::save_frame, "The hotkey that captures a frame to capture.folder.");
  shortcut("stronger", &S::stronger, "The hotkey that raises expand.strength by 0.2.");
  shortcut("weaker", &S::weaker, "The hotkey that lowers expand.strength by 0.2.");
}

}  // namespace hdrlift
