#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hdrlift {

/// The limit on brackets inside one another, and on the parts of a dotted name.
inline constexpr int kMostNesting = 8;

/// A table or a value of a TOML document.
struct TomlItem {
  enum class Kind { value, table, inline_table };

  Kind kind = Kind::value;
  /// With the tables that hold it, in lower case: "display.peak_nits".
  std::string name;
  /// A value in plain text: a string has no quotes, and a list is "[1, 2]".
  std::string text;
  bool is_string = false;
  int line = 0;
  /// The bytes of a value, of an inline table, or of a table's [header]. Empty for a table with no header.
  size_t begin = 0;
  size_t end = 0;
};

struct TomlDocument {
  /// In the order of the text. Empty when there is an error.
  std::vector<TomlItem> items;
  /// Why the text is not TOML, and what to write instead.
  std::optional<std::string> error;
  int error_line = 0;
};

/// Puts back the quotes, minus signs and spaces that a web page has made typographic. Comments, and what is
/// inside a string, stay as they are.
std::string undo_typography(std::string_view text);

/// Reads the result of `decode_text`. Comments may be in any encoding.
TomlDocument parse_toml(std::string_view text);

}  // namespace hdrlift
