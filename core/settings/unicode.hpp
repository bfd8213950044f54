#pragma once

#include <string>
#include <string_view>

namespace hdrlift {

/// The text with `replacement` for each byte that is not part of a UTF-8 character, and for each C1 control.
std::string valid_utf8(std::string_view text, char replacement = '?');

/// A text file's bytes as UTF-8 with no byte-order mark, and with lines that end in LF or CRLF. Takes UTF-8,
/// and UTF-16 in either byte order. Bytes of any other encoding pass unchanged.
std::string decode_text(std::string_view bytes);

}  // namespace hdrlift
