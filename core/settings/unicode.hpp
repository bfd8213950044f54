#pragma once

#include <string>
#include <string_view>

namespace hdrlift {

/// The text with `replacement` for each byte that is not part of a UTF-8 character, and for each C1 control.
std::string valid_utf8(std::string_view text, char replacement = '?');

/// A text file's bytes as UTF-8 with no byte-order mark, and with lines that end in LF or CRLF. Takes UTF-8,
/// and UTF-16 in either byte order. Bytes of any other encoding pass unchanged.
std::string decode_text(std::string_view bytes);

/// The ASCII that a web page or a word processor has turned into the character at the start of `text`: a
/// quote, a hyphen, a space, or nothing for an invisible one. `length` is 0 for any other character.
struct Lookalike {
  std::string_view plain;
  size_t length = 0;
};
Lookalike lookalike_at(std::string_view text);
/// The text with each of those put back.
std::string plain_punctuation(std::string_view text);
/// Without the white space and the pair of typographic quotes around it, which a shell leaves in.
std::string_view without_curly_quotes(std::string_view text);

}  // namespace hdrlift
