#include "core/settings/shortcut.hpp"

#include <gtest/gtest.h>

#include "core/base/error.hpp"
#include "tests/hotkeys/support.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

TEST(Shortcut, EveryNameHasTheSymbolAndThePlaceThatXkbGivesIt) {
  std::vector<std::pair<std::string, std::string>> names{{"Enter", "Return"},
                                                         {"ScrollLock", "Scroll_Lock"},
                                                         {"PadPlus", "KP_Add"},
                                                         {"PadMinus", "KP_Subtract"},
                                                         {"PadMultiply", "KP_Multiply"},
                                                         {"PadDivide", "KP_Divide"},
                                                         {"[", "bracketleft"},
                                                         {"-", "minus"}};
  for (const std::string& name :
       split("BackSpace Tab Pause Escape Home Left Up Right Down Page_Up Page_Down End Print Insert Menu "
             "Delete "
             "space minus equal comma period slash backslash semicolon apostrophe grave bracketleft "
             "bracketright F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12",
             ' '))
    names.emplace_back(name, name);
  for (const char character : std::string("abcdefghijklmnopqrstuvwxyz0123456789"))
    names.emplace_back(std::string(1, character), std::string(1, character));

  const Keymap us = keymap_of("us");
  for (const auto& [ours, theirs] : names) {
    const Shortcut shortcut = parse_shortcut(ours).value_or(Shortcut{});
    EXPECT_EQ(shortcut.symbol, xkb_keysym_from_name(theirs.c_str(), XKB_KEYSYM_NO_FLAGS)) << ours;
    const xkb_keysym_t* symbols = nullptr;
    ASSERT_EQ(xkb_keymap_key_get_syms_by_level(us.get(), shortcut.us_keycode, 0, 0, &symbols), 1) << ours;
    EXPECT_EQ(shortcut.symbol, *symbols) << ours;
  }
  // The layouts give these keys other symbols, so they are found by their place.
  for (int number = 13; number <= 24; ++number) {
    EXPECT_EQ(parse_shortcut(strf("F{}", number)).value_or(Shortcut{}).us_keycode,
              xkb_keymap_key_by_name(us.get(), strf("FK{}", number).c_str()));
  }
}

TEST(Shortcut, ModifiersAreXkbsInAnyOrderAndCase) {
  const Keymap us = keymap_of("us");
  const auto bit = [&](const char* name) { return 1U << xkb_keymap_mod_get_index(us.get(), name); };
  const auto modifiers = [](const char* text) { return parse_shortcut(text).value_or(Shortcut{}).modifiers; };
  EXPECT_EQ(modifiers(" alt + CTRL + Page Up "), bit(XKB_MOD_NAME_CTRL) | bit(XKB_MOD_NAME_ALT));
  EXPECT_EQ(modifiers("Super+Shift+h"), bit(XKB_MOD_NAME_LOGO) | bit(XKB_MOD_NAME_SHIFT));
}

TEST(Shortcut, BadTextIsRefusedWithTheForm) {
  for (const char* text : {"Ctrl", "Ctrl+", "+", "Ctrl++", "A+B", "Hyper+A", "F0", "F25", "ab", "Ctrl+é"}) {
    Settings settings;
    try {
      apply_assignment(settings, strf("hotkeys.on_off={}", text));
      ADD_FAILURE() << text;
    } catch (const Error& error) {
      EXPECT_PRED2(contains, error.what(), "Ctrl, Alt, Shift and Super");
    }
    EXPECT_EQ(settings, Settings());
  }
}

}  // namespace
}  // namespace hdrlift::test
