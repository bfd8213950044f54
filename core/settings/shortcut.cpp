#include "core/settings/shortcut.hpp"

#include <linux/input-event-codes.h>

#include "core/base/text.hpp"

namespace hdrlift {
namespace {

struct NamedKey {
  std::string_view name;
  uint32_t symbol;
  uint32_t code;
};

// The symbols are those of the X11 protocol's appendix A, where a Latin-1 character stands for itself.
constexpr uint32_t kSymbolF1 = 0xFFBE;
constexpr NamedKey kNamedKeys[] = {
    {"backspace", 0xFF08, KEY_BACKSPACE},
    {"tab", 0xFF09, KEY_TAB},
    {"enter", 0xFF0D, KEY_ENTER},
    {"pause", 0xFF13, KEY_PAUSE},
    {"scrolllock", 0xFF14, KEY_SCROLLLOCK},
    {"escape", 0xFF1B, KEY_ESC},
    {"home", 0xFF50, KEY_HOME},
    {"left", 0xFF51, KEY_LEFT},
    {"up", 0xFF52, KEY_UP},
    {"right", 0xFF53, KEY_RIGHT},
    {"down", 0xFF54, KEY_DOWN},
    {"pageup", 0xFF55, KEY_PAGEUP},
    {"pagedown", 0xFF56, KEY_PAGEDOWN},
    {"end", 0xFF57, KEY_END},
    {"print", 0xFF61, KEY_SYSRQ},
    {"insert", 0xFF63, KEY_INSERT},
    {"menu", 0xFF67, KEY_COMPOSE},
    {"delete", 0xFFFF, KEY_DELETE},
    {"padmultiply", 0xFFAA, KEY_KPASTERISK},
    {"padplus", 0xFFAB, KEY_KPPLUS},
    {"padminus", 0xFFAD, KEY_KPMINUS},
    {"paddivide", 0xFFAF, KEY_KPSLASH},
    {"space", ' ', KEY_SPACE},
    {"minus", '-', KEY_MINUS},
    {"equal", '=', KEY_EQUAL},
    {"comma", ',', KEY_COMMA},
    {"period", '.', KEY_DOT},
    {"slash", '/', KEY_SLASH},
    {"backslash", '\\', KEY_BACKSLASH},
    {"semicolon", ';', KEY_SEMICOLON},
    {"apostrophe", '\'', KEY_APOSTROPHE},
    {"grave", '`', KEY_GRAVE},
    {"bracketleft", '[', KEY_LEFTBRACE},
    {"bracketright", ']', KEY_RIGHTBRACE},
};

/// Linux numbers the keys of a row from left to right.
constexpr std::pair<std::string_view, uint32_t> kRows[] = {
    {"1234567890", KEY_1}, {"qwertyuiop", KEY_Q}, {"asdfghjkl", KEY_A}, {"zxcvbnm", KEY_Z}};

constexpr std::pair<std::string_view, uint32_t> kModifiers[] = {
    {"ctrl", modifier::kCtrl},   {"control", modifier::kCtrl}, {"alt", modifier::kAlt},
    {"shift", modifier::kShift}, {"super", modifier::kSuper},  {"meta", modifier::kSuper}};

uint32_t function_key_code(uint32_t number) {
  if (number <= 10) return KEY_F1 + number - 1;
  return number <= 12 ? KEY_F11 + number - 11 : KEY_F13 + number - 13;
}

std::optional<Shortcut> key_named(std::string_view name) {
  const auto key = [](uint32_t symbol, size_t code) {
    return Shortcut{.symbol = symbol, .us_keycode = static_cast<uint32_t>(code) + kKeycodeOffset};
  };
  const uint32_t character = name.size() == 1 ? static_cast<unsigned char>(name[0]) : 0;
  for (const NamedKey& named : kNamedKeys) {
    if (named.name == name || named.symbol == character) return key(named.symbol, named.code);
  }
  for (const auto& [row, first] : kRows) {
    const size_t place = character ? row.find(name) : std::string_view::npos;
    if (place != std::string_view::npos) return key(character, first + place);
  }
  for (uint32_t number = 1; number <= 24; ++number) {
    if (name == strf("f{}", number)) return key(kSymbolF1 + number - 1, function_key_code(number));
  }
  return std::nullopt;
}

uint32_t modifier_named(std::string_view name) {
  for (const auto& [known, bit] : kModifiers) {
    if (known == name) return bit;
  }
  return 0;
}

}  // namespace

std::optional<Shortcut> parse_shortcut(std::string_view text) {
  std::string plain = lower(text);
  std::erase_if(plain, [](char character) { return character == ' ' || character == '_'; });
  std::string_view rest = plain;
  uint32_t modifiers = 0;
  for (size_t plus = rest.find('+'); plus != std::string_view::npos; plus = rest.find('+')) {
    const uint32_t bit = modifier_named(rest.substr(0, plus));
    if (bit == 0) return std::nullopt;
    modifiers |= bit;
    rest.remove_prefix(plus + 1);
  }
  std::optional<Shortcut> shortcut = key_named(rest);
  if (shortcut) shortcut->modifiers = modifiers;
  return shortcut;
}

bool means_no_shortcut(std::string_view text) {
  const std::string word = lower(trim(text));
  return word.empty() || word == "off" || word == "none";
}

}  // namespace hdrlift
