#pragma once

#include <algorithm>
#include <string>
#include <string_view>

/// What the readers of tables in text share.
namespace hdrlift::lut_text {

/// Removes the first word from `line`, and returns it.
inline std::string_view take_word(std::string_view& line) {
  constexpr std::string_view kBlanks = " \t\r";
  line.remove_prefix(std::min(line.find_first_not_of(kBlanks), line.size()));
  const std::string_view word = line.substr(0, line.find_first_of(kBlanks));
  line.remove_prefix(word.size());
  return word;
}

/// Removes the first line from `text`, and returns it without its comment.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line.substr(0, line.find('#'));
}

/// In quotes, short and in ASCII, for a message.
inline std::string shown(std::string_view word) {
  std::string text(word.substr(0, 24));
  std::replace_if(
      text.begin(), text.end(), [](unsigned char byte) { return byte < ' ' || byte > '~'; }, '?');
  return '"' + text + (word.size() > text.size() ? "...\"" : "\"");
}

}  // namespace hdrlift::lut_text
