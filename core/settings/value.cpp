#include "core/settings/value.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/base/error.hpp"
#include "core/settings/suggest.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

constexpr size_t kMostRects = 64;
constexpr size_t kLongestPath = 4095;

Error rejection(const Key& key, std::string_view text, const std::optional<std::string>& advice = {}) {
  return Error("{} cannot be {}; {}", key.name, text.empty() ? "empty" : excerpt(text),
               advice.value_or("use " + accepted_values(key)));
}

std::optional<double> to_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (problem != std::errc() || end != text.data() + text.size() || !std::isfinite(number)) return {};
  return number == 0 ? 0 : number;
}

/// Removes the unit from a number, if it is the one in the key's name, and returns what it divides by.
double take_unit(const Key& key, std::string& text) {
  constexpr std::pair<std::string_view, std::string_view> kUnits[] = {
      {"_nits", "nits"},       {"_nits", "nit"},       {"_nits", "cd/m²"},  {"_nits", "cd/m2"},
      {"_nits", "cd/m^2"},     {"_stops", "stops"},    {"_stops", "stop"},  {"_stops", "ev"},
      {"_seconds", "seconds"}, {"_seconds", "second"}, {"_seconds", "sec"}, {"_seconds", "s"}};
  const auto take = [&](std::string_view unit) {
    if (!lower(text).ends_with(unit)) return false;
    text = trim(std::string_view(text).substr(0, text.size() - unit.size()));
    return true;
  };
  bool has_unit = false;
  for (const auto& [ending, unit] : kUnits) {
    has_unit = has_unit || key.name.ends_with(ending);
    if (key.name.ends_with(ending) && take(unit)) return 1;
  }
  const bool is_share = !has_unit && key.kind == Key::Kind::number && key.range.max <= 2;
  return is_share && take("%") ? 100 : 1;
}

/// As `to_number`, with a unit, a decimal comma or grouped thousands. "1,000" could be either, and is
/// neither.
std::optional<double> typed_number(const Key& key, std::string text) {
  const double divisor = take_unit(key, text);
  for (size_t at = text.size(); at-- > 1;) {
    const size_t digits = std::min(text.find_first_not_of("0123456789", at + 1), text.size()) - at - 1;
    const bool groups = digits > 0 && digits % 3 == 0 && text.find_first_of("123456789") < at;
    if (groups && (text[at] == ' ' || text[at] == '_' || text[at] == '\'')) text.erase(at, 1);
    if (!groups && digits > 0 && text[at] == ',') text[at] = '.';
  }
  const auto number = to_number(text);
  return number ? std::optional(*number / divisor) : std::nullopt;
}

Value parse_flag(const Key& key, std::string_view text) {
  const std::string word = lower(text);
  if (word == "true" || word == "on" || word == "yes" || word == "1") return true;
  if (word == "false" || word == "off" || word == "no" || word == "0") return false;
  throw rejection(key, text);
}

Value parse_number(const Key& key, std::string_view text) {
  if (key.optional && (text.empty() || lower(text) == "auto")) return {};
  const auto number = typed_number(key, std::string(text));
  if (!number) throw rejection(key, text, comma_advice(text));
  if (*number < key.range.min || *number > key.range.max) {
    throw Error("{} = {} is out of range; use {}", key.name, *number, accepted_values(key));
  }
  if (key.kind == Key::Kind::integer && *number != std::floor(*number)) throw rejection(key, text);
  return *number;
}

Value parse_choice(const Key& key, std::string_view text) {
  if (std::ranges::count(key.choices, lower(text)) > 0) return lower(text);
  const auto near = closest(text, key.choices);
  if (!near) throw rejection(key, text);
  throw rejection(key, text, strf("did you mean \"{}\"? It takes {}", *near, accepted_values(key)));
}

Value parse_path(const Key& key, std::string_view text, const PathBase& base) {
  if (text.empty()) return std::string();
  if (const auto advice = base.advice(text)) throw rejection(key, text, advice);
  if (text.size() > kLongestPath || printable(valid_utf8(text)) != text) {
    throw rejection(key, text, strf("use a path of up to {} bytes of printable UTF-8", kLongestPath));
  }
  return base.resolve(text).string();
}

Value parse_text(const Key& key, std::string_view text) {
  if (!text.empty() && !key.fits(text)) throw rejection(key, text);
  return std::string(text);
}

/// Takes [[x, y, width, height], ...], and one rectangle with fewer brackets.
Value parse_rects(const Key& key, std::string_view text) {
  std::vector<ScreenRect> rects;
  for (std::string group : split(text, ']')) {
    group.erase(0, group.find_first_not_of("[, \t"));
    if (group.empty()) continue;
    std::vector<double> numbers;
    for (const std::string& word : split(group, ',')) numbers.push_back(to_number(trim(word)).value_or(-1));
    if (numbers.size() != 4 || std::ranges::min(numbers) < 0 || std::ranges::max(numbers) > 1) {
      throw rejection(key, text);
    }
    rects.push_back({numbers[0], numbers[1], numbers[2], numbers[3]});
  }
  if (rects.size() > kMostRects) throw rejection(key, text, strf("use at most {} rectangles", kMostRects));
  return rects;
}

bool is_quote(char letter) {
  return letter == '"' || letter == '\'';
}

/// Undoes `quote`, and takes single quotes too.
std::string unquote(std::string_view text) {
  if (text.size() < 2 || !is_quote(text.front()) || text.back() != text.front()) return std::string(text);
  std::string result;
  for (size_t i = 1; i + 1 < text.size(); ++i) {
    if (text[0] == '"' && text[i] == '\\' && (text[i + 1] == '"' || text[i + 1] == '\\')) ++i;
    result += text[i];
  }
  return result;
}

std::string quote(std::string_view text) {
  std::string result = "\"";
  for (const char letter : printable(valid_utf8(text))) {
    if (letter == '"' || letter == '\\') result += '\\';
    result += letter;
  }
  return result + '"';
}

/// The offset of the semicolon that ends the first assignment.
size_t assignment_end(std::string_view list) {
  const size_t equals = list.find_first_of("=;");
  if (equals == std::string_view::npos || list[equals] == ';') return equals;
  const size_t open = list.find_first_not_of(" \t", equals + 1);
  if (open != std::string_view::npos && is_quote(list[open])) {
    for (size_t i = open + 1; i < list.size(); ++i) {
      if (list[i] == list[open]) return list.find(';', i);
      if (list[i] == '\\' && list[open] == '"') ++i;
    }
  }
  return list.find(';', equals);
}

}  // namespace

const Key& require_key(std::string_view name) {
  const std::string wanted = lower(trim(plain_punctuation(name)));
  const Key* key = find_key(wanted);
  if (!key) throw Error("{}", unknown_key_message(wanted));
  return *key;
}

Value parse_value(const Key& key, std::string_view text, const PathBase& base) {
  // A file's name may hold any character.
  const std::string plain = key.kind == Key::Kind::path ? std::string(text) : plain_punctuation(text);
  text = trim(plain);
  switch (key.kind) {
    case Key::Kind::flag: return parse_flag(key, text);
    case Key::Kind::number:
    case Key::Kind::integer: return parse_number(key, text);
    case Key::Kind::choice: return parse_choice(key, text);
    case Key::Kind::path: return parse_path(key, text, base);
    case Key::Kind::text: return parse_text(key, text);
    case Key::Kind::rects: break;
  }
  return parse_rects(key, text);
}

Assignment parse_assignment(std::string_view text, const PathBase& base) {
  text = without_curly_quotes(text);
  const size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    throw Error("{} has no value; write KEY=VALUE, as in display.peak_nits=800", excerpt(trim(text)));
  }
  const Key& key = require_key(text.substr(0, equals));
  return {&key, parse_value(key, unquote(without_curly_quotes(text.substr(equals + 1))), base)};
}

std::vector<std::string> split_assignments(std::string_view list) {
  std::vector<std::string> parts;
  for (list = without_curly_quotes(list); !list.empty();) {
    const size_t end = std::min(assignment_end(list), list.size());
    if (const std::string_view part = trim(list.substr(0, end)); !part.empty()) parts.emplace_back(part);
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return parts;
}

std::string format_value(const Value& value) {
  if (const bool* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const double* number = std::get_if<double>(&value)) return strf("{}", *number);
  if (const std::string* text = std::get_if<std::string>(&value)) return quote(*text);
  const auto* rects = std::get_if<std::vector<ScreenRect>>(&value);
  if (!rects) return quote("auto");
  std::vector<std::string> parts;
  for (const ScreenRect& rect : *rects) {
    parts.push_back(strf("[{}, {}, {}, {}]", rect.x, rect.y, rect.width, rect.height));
  }
  return "[" + join(parts, ", ") + "]";
}

std::string format_assignment(const Assignment& assignment) {
  const auto& [key, value] = assignment;
  return key->name + "=" +
         (key->kind == Key::Kind::choice ? std::get<std::string>(value) : format_value(value));
}

std::vector<std::string> format_assignments(const std::vector<Assignment>& assignments) {
  std::vector<std::string> texts;
  std::ranges::transform(assignments, std::back_inserter(texts), format_assignment);
  return texts;
}

std::string accepted_values(const Key& key) {
  switch (key.kind) {
    case Key::Kind::flag: return "true or false";
    case Key::Kind::number:
    case Key::Kind::integer:
      return strf("a {} from {} to {}{}", key.kind == Key::Kind::integer ? "whole number" : "number",
                  key.range.min, key.range.max, key.optional ? ", or \"auto\"" : "");
    case Key::Kind::choice: return "one of " + join(key.choices, ", ");
    case Key::Kind::path: return "a path";
    case Key::Kind::text: return key.form;
    case Key::Kind::rects: break;
  }
  return "a list of [x, y, width, height], each from 0 to 1";
}

std::optional<std::string> comma_advice(std::string_view text) {
  const size_t comma = text.find(',');
  if (comma == std::string_view::npos || comma + 1 == text.size()) return std::nullopt;
  const std::string whole(text.substr(0, comma));
  const std::string rest(text.substr(comma + 1));
  if (!to_number(whole + "." + rest)) return std::nullopt;
  if (rest.size() == 3 && to_number(whole).value_or(0) != 0) {
    return strf("numbers have no comma: write {0}{1}, or {0}.{1} if it is a decimal comma", whole, rest);
  }
  return strf("write {}.{}, with a decimal point in place of the comma", whole, rest);
}

}  // namespace hdrlift
