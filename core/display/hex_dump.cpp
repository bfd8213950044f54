#include "core/display/hex_dump.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "core/base/text.hpp"

namespace hdrlift {
namespace {

constexpr size_t kRowBytes = 16;
constexpr size_t kLargestOffset = 1 << 15;

std::optional<size_t> hex_number(std::string_view digits) {
  size_t value = 0;
  const auto [end, problem] = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  return problem == std::errc() && end == digits.data() + digits.size() ? std::optional(value) : std::nullopt;
}

std::optional<std::string> hex_bytes(std::string_view word) {
  if (word.starts_with("0x") || word.starts_with("0X")) word.remove_prefix(2);
  if (word.empty() || word.size() % 2 != 0) return std::nullopt;
  std::string bytes;
  for (; !word.empty(); word.remove_prefix(2)) {
    const auto byte = hex_number(word.substr(0, 2));
    if (!byte) return std::nullopt;
    bytes += static_cast<char>(*byte);
  }
  return bytes;
}

std::vector<std::string> words_of(std::string line) {
  // A terminal's colours, and the no-break spaces of a forum's page.
  for (size_t at = 0; (at = line.find("\x1b[", at)) != std::string::npos;)
    line.erase(at, std::min(line.find('m', at), line.size()) + 1 - at);
  for (size_t at = 0; (at = line.find("\xc2\xa0", at)) != std::string::npos;) line.replace(at, 2, 2, ' ');
  std::ranges::replace_if(
      line, [](char c) { return c == '\t' || c == '\r' || c == ','; }, ' ');
  std::vector<std::string> words = split(line, ' ');
  std::erase(words, "");
  return words;
}

struct Row {
  std::optional<size_t> offset;
  std::string bytes;
};

std::optional<Row> parse_row(const std::vector<std::string>& words) {
  Row row;
  std::string_view first = words.front();
  const bool colon = first.ends_with(':');
  if (colon) first.remove_suffix(1);
  if (words.size() > 1 && (colon || (first.size() >= 6 && first.size() <= 8 && words[1].size() == 2)))
    row.offset = hex_number(first);

  for (size_t index = row.offset ? 1 : 0; index < words.size(); ++index) {
    const auto bytes = hex_bytes(words[index]);
    // A dump with offsets shows the same bytes as text at the end of each row.
    if (row.offset && (!bytes || row.bytes.size() >= kRowBytes)) break;
    if (!bytes) {
      // A log puts its own words before each row.
      const auto tail = hex_bytes(words.back());
      return tail && tail->size() >= kRowBytes ? std::optional(Row{.bytes = *tail}) : std::nullopt;
    }
    row.bytes += *bytes;
  }
  return row;
}

}  // namespace

std::vector<std::string> hex_dumps(std::string_view text) {
  std::vector<std::string> dumps(1);
  bool repeat = false;
  for (const std::string& line : split(text, '\n')) {
    const std::vector<std::string> words = words_of(line);
    if (words.empty()) continue;
    std::string& dump = dumps.back();
    // hexdump writes a star for rows that repeat the one before.
    if (words.size() == 1 && words[0] == "*" && dump.size() >= kRowBytes) {
      repeat = true;
    } else if (const auto row = parse_row(words)) {
      while (repeat && dump.size() < std::min(row->offset.value_or(0), kLargestOffset))
        dump += dump.substr(dump.size() - kRowBytes);
      repeat = false;
      dump += row->bytes;
    } else if (!dump.empty()) {
      repeat = false;
      dumps.emplace_back();
    }
  }
  std::erase(dumps, "");
  return dumps;
}

}  // namespace hdrlift
