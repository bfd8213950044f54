// toml++ asserts on some malformed input that it goes on to reject properly, and a file must not stop a game.
#define TOML_ASSERT(condition) static_cast<void>(0)
#define TOML_ENABLE_FORMATTERS 0
#include "core/settings/toml.hpp"

#include <toml++/toml.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/settings/suggest.hpp"
#include "core/settings/unicode.hpp"
#include "core/settings/value.hpp"

namespace hdrlift {
namespace {

/// The offset of the last byte of the string that opens at `start`.
size_t string_end(std::string_view text, size_t start) {
  const char quote = text[start];
  const std::string triple(3, quote);
  const bool long_form = text.substr(start, 3) == triple;
  for (size_t i = start + (long_form ? 3 : 1); i < text.size(); ++i) {
    if (text[i] == '\\' && quote == '"') {
      ++i;
    } else if (long_form && text.substr(i, 3) == triple) {
      return std::min(text.find_first_not_of(quote, i), text.size()) - 1;
    } else if (!long_form && (text[i] == quote || text[i] == '\n')) {
      return i;
    }
  }
  return text.size();
}

/// Blanks the comments, which an editor may have saved in a legacy code page, and returns the offset at which
/// the nesting passes its limit. toml++ recurses once for each part of a dotted name, with no limit of its
/// own.
std::optional<size_t> screen(std::string& text) {
  int brackets = 0;
  int parts = 1;
  for (size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"' || letter == '\'') i = string_end(text, i);
    if (letter == '#') {
      const size_t length = std::min(text.find_first_of("\r\n", i), text.size()) - i;
      text.replace(i, length, length, ' ');
    }
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') brackets = std::max(brackets - 1, 0);
    if (letter == '.') ++parts;
    if (letter == '=' || letter == ',' || letter == '\n') parts = 1;
    if (brackets > kMostNesting || parts > kMostNesting) return i;
  }
  return std::nullopt;
}

/// What to write instead, for the slips that people make in a line such as `key = value`.
std::optional<std::string> advice_for(std::string_view line) {
  if (valid_utf8(line) != line) return "this line is not UTF-8; save the file as UTF-8";
  if (line.starts_with(';') || line.starts_with("//")) return "start a comment with #";
  if (line.starts_with('[')) return line.ends_with(']') ? std::nullopt : std::optional("write [section]");
  const size_t equals = line.find('=');
  if (equals == std::string_view::npos) return "write key = value";
  const std::string_view value = trim(line.substr(equals + 1));
  if (value.empty()) return "the value is missing";
  if (auto advice = comma_advice(value)) return advice;
  if (value.ends_with(',') || value.ends_with(';')) return strf("remove the {} at the end", value.back());
  if (value.starts_with("\xe2\x80")) return "use straight quotes";
  if (value.starts_with('"') && is_windows_path(value.substr(1))) return kWindowsPathAdvice;
  if (value.starts_with('"') && value.find('\\') != std::string_view::npos) return "write paths with /";
  if (value.starts_with('.')) return "write a 0 before the point";
  if (value.find_first_of("0123456789+-") == 0) return "write a plain number, such as 1000 or 0.05";
  if (lower(value) == "true" || lower(value) == "false") return "write " + lower(value);
  if (value.find_first_of("\"'[{") != 0) return "put the value in quotes: " + excerpt(value);
  return std::nullopt;
}

class Reader {
 public:
  explicit Reader(std::string_view text) : text_(text) {
    for (size_t i = 0; i < text_.size(); ++i) {
      if (text_[i] == '\n') line_starts_.push_back(i + 1);
    }
  }

  TomlDocument read() {
    if (const auto offset = screen(text_)) {
      return {.error = strf("nested more than {} levels deep, which is the limit", kMostNesting),
              .error_line =
                  static_cast<int>(std::ranges::upper_bound(line_starts_, *offset) - line_starts_.begin())};
    }
    // toml++ decodes ahead of the line that it is on, so it would name the wrong line for a bad byte.
    if (const std::string valid = valid_utf8(text_); valid != text_) {
      const auto bad = std::ranges::mismatch(text_, valid).in1;
      return failure(1 + static_cast<int>(std::count(text_.begin(), bad, '\n')), "");
    }
    try {
      add_children(toml::parse(text_), "");
    } catch (const toml::parse_error& error) {
      return failure(static_cast<int>(error.source().begin.line), error.description());
    }
    std::ranges::stable_sort(items_, {}, &TomlItem::line);
    return {.items = std::move(items_)};
  }

 private:
  TomlDocument failure(int line_number, std::string_view description) const {
    line_number = std::clamp(line_number, 1, static_cast<int>(line_starts_.size()));
    const std::string_view rest = std::string_view(text_).substr(line_starts_[line_number - 1]);
    const std::string_view line = trim(rest.substr(0, rest.find('\n')));
    std::optional<std::string> advice = advice_for(line);
    if (description.find("redefine") != std::string_view::npos) advice = "it is given twice; remove one";
    // The description starts with "Error while parsing X: ".
    if (const size_t colon = description.find(": "); colon != std::string_view::npos) {
      description.remove_prefix(colon + 2);
    }
    return {.error = strf("cannot read {}: {}", excerpt(line), advice.value_or(printable(description))),
            .error_line = line_number};
  }

  /// toml++ counts columns in characters.
  size_t offset(const toml::source_position& position) const {
    if (position.line < 1 || position.line > line_starts_.size()) return text_.size();
    size_t at = line_starts_[position.line - 1];
    for (uint32_t column = 1; column < position.column && at < text_.size(); ++column) {
      ++at;
      while ((text_[at] & 0xc0) == 0x80) ++at;
    }
    return at;
  }

  std::string plain_text(const toml::node& node) const {
    if (const auto* string = node.as_string()) return string->get();
    if (const auto* integer = node.as_integer()) return strf("{}", integer->get());
    if (const auto* number = node.as_floating_point()) return strf("{}", number->get());
    if (const auto* array = node.as_array()) {
      std::vector<std::string> parts;
      for (const toml::node& element : *array) parts.push_back(plain_text(element));
      return "[" + join(parts, ", ") + "]";
    }
    const size_t begin = offset(node.source().begin);
    return text_.substr(begin, offset(node.source().end) - begin);
  }

  void add_children(const toml::table& table, const std::string& prefix) {
    for (const auto& [key, node] : table) {
      TomlItem item{.name = prefix + lower(key.str()),
                    .line = static_cast<int>(node.source().begin.line),
                    .begin = offset(node.source().begin),
                    .end = offset(node.source().end)};
      const toml::table* child = node.as_table();
      if (!child) {
        item.text = plain_text(node);
        item.is_string = node.is_string();
      } else if (text_[item.begin] == '{') {
        item.kind = TomlItem::Kind::inline_table;
      } else {
        item.kind = TomlItem::Kind::table;
        item.end = text_[item.begin] == '[' ? text_.find(']', item.begin) + 1 : item.begin;
      }
      items_.push_back(item);
      if (child) add_children(*child, item.name + ".");
    }
  }

  std::string text_;
  std::vector<size_t> line_starts_{0};
  std::vector<TomlItem> items_;
};

}  // namespace

std::string undo_typography(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [plain, length] = lookalike_at(text);
    const bool opens = plain == "\"" || plain == "'";
    size_t taken = std::max<size_t>(length, 1);
    if (text[0] == '"' || text[0] == '\'') taken = string_end(text, 0) + 1;
    if (text[0] == '#') taken = text.find('\n');
    result += length > 0 ? plain : text.substr(0, taken);
    text.remove_prefix(std::min(taken, text.size()));
    // The string goes on to the next quote of its kind, straight or not.
    while (opens && !text.empty() && text[0] != '\n') {
      const Lookalike next = lookalike_at(text);
      const bool closes = next.plain == plain || text.starts_with(plain);
      result += closes ? plain[0] : text[0];
      text.remove_prefix(next.plain == plain ? next.length : 1);
      if (closes) break;
    }
  }
  return result;
}

TomlDocument parse_toml(std::string_view text) {
  return Reader(undo_typography(text)).read();
}

}  // namespace hdrlift
