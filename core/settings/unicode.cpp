#include "core/settings/unicode.hpp"

#include <cstdint>
#include <utility>

#include "core/base/text.hpp"

namespace hdrlift {
namespace {

/// The length of the character at the start, or 0 when it is ill-formed (Unicode 15, table 3-7).
size_t character_length(std::string_view text) {
  const auto byte = [&](size_t i) { return i < text.size() ? static_cast<uint8_t>(text[i]) : 0; };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const int lowest = lead == 0xc2 || lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const int highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (byte(1) < lowest || byte(1) > highest) return 0;
  const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

void append_utf8(std::string& text, uint32_t code) {
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const uint32_t lead_bits = trailing == 0 ? 0 : 0xff80U >> trailing;
  text += static_cast<char>(lead_bits | code >> (6 * trailing));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

// iconv would load gconv modules into the game, and a container may not have them.
std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](size_t i) -> uint32_t {
    if (i + 1 >= bytes.size()) return 0;
    const uint8_t first = bytes[i];
    const uint8_t second = bytes[i + 1];
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    uint32_t code = unit(i);
    if ((code & 0xfc00) == 0xd800 && (unit(i + 2) & 0xfc00) == 0xdc00) {
      i += 2;
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(i) & 0x3ff));
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string valid_utf8(std::string_view text, char replacement) {
  std::string result;
  while (!text.empty()) {
    const size_t length = character_length(text);
    result += length > 0 ? text.substr(0, length) : std::string_view(&replacement, 1);
    text.remove_prefix(length > 0 ? length : 1);
  }
  return result;
}

std::string decode_text(std::string_view bytes) {
  // Without a mark, UTF-16 shows in the zero half of the first character, which in TOML is ASCII.
  const bool big = bytes.starts_with("\xfe\xff") || (bytes.size() > 1 && !bytes[0] && bytes[1]);
  const bool little = bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[0] && !bytes[1]);
  std::string text = big || little ? from_utf16(bytes, big) : std::string(bytes);
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] != '\n') text[i] = '\n';
  }
  return text;
}

Lookalike lookalike_at(std::string_view text) {
  static constexpr std::pair<std::string_view, std::string_view> kLookalikes[] = {
      {"\u201c\u201d\u201e\u2033\u00ab\u00bb", "\""},
      {"\u2018\u2019\u201a", "'"},
      {"\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-"},
      {"\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " "},
      {"\u00ad\u200b\u200e\u200f\u2060\ufeff", ""},
  };
  const size_t length = character_length(text);
  for (const auto& [characters, plain] : kLookalikes) {
    if (length > 1 && characters.find(text.substr(0, length)) != std::string_view::npos)
      return {plain, length};
  }
  return {};
}

std::string plain_punctuation(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [plain, length] = lookalike_at(text);
    result += length > 0 ? plain : text.substr(0, 1);
    text.remove_prefix(length > 0 ? length : 1);
  }
  return result;
}

std::string_view without_curly_quotes(std::string_view text) {
  text = trim(text);
  const Lookalike first = lookalike_at(text);
  if (first.plain != "\"" && first.plain != "'") return text;
  for (size_t at = first.length; at < text.size(); ++at) {
    const Lookalike next = lookalike_at(text.substr(at));
    if (next.plain == first.plain && at + next.length == text.size())
      return text.substr(first.length, at - first.length);
  }
  return text;
}

}  // namespace hdrlift
