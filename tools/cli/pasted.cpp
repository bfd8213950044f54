#include "tools/cli/pasted.hpp"

#include <algorithm>
#include <cctype>

#include "core/base/log.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

bool starts_with_dash(std::string_view word) {
  return word.starts_with('-') || lookalike_at(word).plain == "-";
}

bool is_variable(const std::string& word) {
  const auto end = std::ranges::find_if_not(
      word, [](unsigned char letter) { return std::isalnum(letter) || letter == '_'; });
  return end != word.begin() && end != word.end() && *end == '=';
}

bool is_setting(const std::string& word) {
  const std::string name = word.substr(0, word.find('='));
  return name != word && name.find('.') != std::string::npos && find_key(lower(name));
}

bool is_open_quote(const std::string& word) {
  return std::ranges::count(plain_punctuation(word), '"') - std::ranges::count(word, '"') == 1;
}

/// A shell does not know typographic quotes, so it has split what is between them at each space.
std::string take_quoted(Words::const_iterator& word, Words::const_iterator end) {
  const auto closing = is_open_quote(*word) ? std::find_if(word + 1, end, is_open_quote) : end;
  const auto after = closing == end ? word + 1 : closing + 1;
  return join({std::exchange(word, after), after}, " ");
}

void drop_steam_placeholder(Words& program) {
  const auto is_placeholder = [](const std::string& word) { return lower(word) == "%command%"; };
  // Alone, it is the name of a program that cannot be started, which has its own message.
  const bool names_another = std::ranges::any_of(
      program, [&](const std::string& word) { return !is_placeholder(word) && !is_variable(word); });
  if (names_another && std::erase_if(program, is_placeholder) > 0)
    log::warning("%command% is left out: only Steam replaces it, and only in lower case");
}

}  // namespace

Words split_at_hard_spaces(const Words& words) {
  Words result;
  bool is_over = false;
  for (std::string_view rest : words) {
    // What follows -- or the game's own path is another program's.
    is_over = is_over || (result.size() > 1 && result[0] == "run" && result.back().starts_with('/'));
    for (size_t at = 0; at < rest.size() && !is_over; ++at) {
      const auto [plain, length] = lookalike_at(rest.substr(at));
      if (plain != " ") continue;
      const std::string_view before = rest.substr(0, at);
      const bool ends_option = starts_with_dash(before) && before.find('=') == std::string_view::npos;
      if (!result.empty() && at > 0 && !ends_option && !starts_with_dash(rest.substr(at + length))) continue;
      if (at > 0) result.emplace_back(before);
      is_over = with_plain_dashes(std::string(before), {}) == "--";
      rest.remove_prefix(at + length);
      at = -1;
    }
    is_over = is_over || with_plain_dashes(std::string(rest), {}) == "--";
    result.emplace_back(rest);
  }
  return result;
}

std::string with_plain_dashes(const std::string& word, const std::vector<Option>& options) {
  const size_t equals = std::min(word.find('='), word.size());
  const std::string plain = plain_punctuation(word.substr(0, equals));
  if (!plain.starts_with('-') || word == "-") return word;
  const std::string name = "--" + plain.substr(std::min(plain.find_first_not_of('-'), plain.size()));
  const bool known = name == "--" || name == "--help" || std::ranges::count(options, name, &Option::name) > 0;
  return known ? name + word.substr(equals) : word;
}

CommandLine divide_words(const Command& command, const Words& words) {
  const bool runs_program = std::ranges::any_of(command.options, &Option::verbatim);
  const bool takes_settings = std::ranges::count(command.options, "--set", &Option::name) > 0;
  CommandLine line;
  auto word = words.begin();
  while (word != words.end()) {
    const std::string plain = with_plain_dashes(*word, command.options);
    if (plain == "--") {
      ++word;
      if (!runs_program) line.own.push_back(plain);
      break;
    }
    if (runs_program && is_variable(plain)) {
      line.verbatim.push_back(*word++);
      continue;
    }
    if (takes_settings && is_setting(plain)) {
      line.own.emplace_back("--set");
    } else if (runs_program && !starts_with_dash(plain)) {
      break;
    }
    line.own.push_back(with_plain_dashes(take_quoted(word, words.end()), command.options));
    const auto option = std::ranges::find(command.options, plain, &Option::name);
    if (option != command.options.end() && !option->value_name.empty() && word != words.end())
      line.own.push_back(take_quoted(word, words.end()));
  }
  Words& rest = runs_program ? line.verbatim : line.own;
  rest.insert(rest.end(), word, words.end());
  drop_steam_placeholder(line.verbatim);
  return line;
}

}  // namespace hdrlift
