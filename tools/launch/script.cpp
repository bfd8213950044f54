#include "tools/launch/script.hpp"

#include <algorithm>
#include <cctype>

#include "core/base/text.hpp"
#include "tools/launch/files.hpp"

namespace hdrlift {
namespace {

constexpr size_t kMostValues = 16;
constexpr size_t kLongestValue = 8192;
constexpr size_t kDeepestDefault = 8;

/// Words that stand before a command.
constexpr std::string_view kPrefixes[] = {"if", "then", "elif",   "else",  "while",    "until",   "do",  "!",
                                          "{",  "exec", "export", "local", "readonly", "declare", "eval"};
/// Commands that may name a game and do not start it.
constexpr std::string_view kIdle[] = {"[",  "[[",   "test", "echo", "printf", "chmod", "ldd",  "cp",
                                      "ln", "file", "rm",   "mv",   "which",  "type",  "exit", "return",
                                      "fi", "done", "esac", "}",    "case",   "for",   "wait", "popd"};

bool in_name(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) || letter == '_';
}

/// The end of the quotation, substitution or single character that starts at `at`.
size_t end_of_piece(std::string_view text, size_t at) {
  std::string closers;
  do {
    const char letter = text[at++];
    const char inside = closers.empty() ? '\0' : closers.back();
    const char next = at < text.size() ? text[at] : '\0';
    if (!closers.empty() && letter == inside) {
      closers.pop_back();
    } else if (inside == '\'') {
      continue;
    } else if (letter == '\\') {
      ++at;
    } else if (letter == '$' && (next == '(' || next == '{')) {
      closers += text[at++] == '(' ? ')' : '}';
    } else if (letter == '"' || letter == '`' || (letter == '\'' && inside != '"')) {
      closers += letter;
    } else if (letter == '(' && inside == ')') {
      closers += ')';
    }
  } while (!closers.empty() && at < text.size());
  return std::min(at, text.size());
}

/// The simple commands, each word still with its quotes.
std::vector<Words> split_commands(std::string_view text) {
  std::vector<Words> commands(1);
  std::string word;
  for (size_t at = 0; at <= text.size();) {
    const size_t end = at < text.size() ? end_of_piece(text, at) : at + 1;
    const std::string_view piece = at < text.size() ? text.substr(at, end - at) : "\n";
    at = end;
    if (piece == "#" && word.empty()) {
      at = std::min(text.find('\n', at), text.size());
    } else if (piece.size() == 1 && std::string_view(" \t\r\n;&|()").find(piece) != std::string_view::npos) {
      if (!word.empty()) commands.back().push_back(std::exchange(word, {}));
      if (piece != " " && piece != "\t") commands.emplace_back();
    } else if (piece != "\\\n") {
      word += piece;
    }
  }
  return commands;
}

class Expander {
 public:
  Expander(const Path& self, const Words& arguments, const Scope& scope)
      : self_(self), arguments_(arguments), scope_(scope) {}

  /// Every value that a word may have.
  Words expand(std::string_view word, bool quoted = false, size_t depth = 0) const {
    Words values{""};
    for (size_t at = 0; at < word.size();) {
      size_t end = !quoted || word[at] != '\'' ? end_of_piece(word, at) : at + 1;
      if (word[at] == '$' && end == at + 1) {
        while (end < word.size() && in_name(word[end])) ++end;
      }
      const std::string_view piece = word.substr(at, end - at);
      const Words endings =
          piece == "~" && at == 0 && !quoted ? variable("HOME") : meanings(piece, quoted, depth);
      Words longer;
      for (const std::string& start : values) {
        for (const std::string& ending : endings) {
          if (longer.size() < kMostValues) longer.push_back((start + ending).substr(0, kLongestValue));
        }
      }
      values = std::move(longer);
      at = end;
    }
    return values;
  }

 private:
  Words meanings(std::string_view piece, bool quoted, size_t depth) const {
    if (depth > kDeepestDefault || (piece == "*" && !quoted)) return {{kAnyName}};
    if (piece.size() == 1) return {std::string(piece)};
    const std::string_view inner = piece.substr(1, piece.size() - 2);
    if (piece[0] == '\\') return {std::string(piece.substr(1))};
    if (piece[0] == '\'') return {std::string(inner)};
    if (piece[0] == '"') return expand(inner, true, depth + 1);
    if (piece[0] == '`' || piece[1] == '(') return {output_of(inner)};
    return piece[1] == '{' ? braces(inner.substr(std::min<size_t>(1, inner.size())), depth)
                           : variable(std::string(piece.substr(1)));
  }

  /// Start scripts run commands mostly to learn where they are.
  std::string output_of(std::string_view command) const {
    const auto has = [&](std::string_view part) { return command.find(part) != std::string_view::npos; };
    if (has("dirname") || has("pwd") || has("%/*")) return real_path(self_).parent_path();
    if (!has("$0") && !has("${0}") && !has("BASH_SOURCE")) return {kAnyName};
    return has("basename") ? self_.filename() : real_path(self_);
  }

  Words braces(std::string_view inner, size_t depth) const {
    const std::string name(inner.begin(), std::ranges::find_if_not(inner, in_name));
    std::string_view rest = inner.substr(name.size());
    if (rest.starts_with("[0]")) rest.remove_prefix(3);
    if (rest.starts_with(':')) rest.remove_prefix(1);
    if (rest.starts_with('-') || rest.starts_with('=')) {
      return scope_.values(name).empty() ? expand(rest.substr(1), true, depth + 1) : variable(name);
    }
    if (rest.starts_with('+')) {
      return scope_.values(name).empty() ? Words{""} : expand(rest.substr(1), true, depth + 1);
    }
    Words values = variable(name);
    for (std::string& value : values) {
      if (rest == "%/*") value = Path(value).parent_path();
      if (rest == "##*/") value = Path(value).filename();
      if (rest == "%.*" || rest == "%.sh") value = Path(value).replace_extension();
    }
    return values;
  }

  Words variable(const std::string& name) const {
    if (name == "0" || name == "BASH_SOURCE") return {self_};
    if (name == "PWD") return {scope_.folders.begin(), scope_.folders.end()};
    if (name.size() == 1 && name[0] >= '1' && name[0] - '0' <= std::ssize(arguments_))
      return {arguments_[name[0] - '1']};
    const Words values = scope_.values(name);
    return values.empty() ? Words{{kAnyName}} : values;
  }

  const Path& self_;
  const Words& arguments_;
  const Scope& scope_;
};

bool stands_for_arguments(const std::string& word) {
  return word.find("$@") != std::string::npos || word.find("${@}") != std::string::npos ||
         word.find("$*") != std::string::npos;
}

/// Each variant takes the nth value of every word, or its last.
std::vector<Words> variants_of(const Words& words, const Expander& expander, const Words& arguments) {
  std::vector<Words> choices;
  size_t count = 1;
  for (const std::string& word : words) {
    if (stands_for_arguments(word)) {
      for (const std::string& argument : arguments) choices.push_back({argument});
    } else {
      count = std::max(count, choices.emplace_back(expander.expand(word)).size());
    }
  }
  std::vector<Words> variants(count);
  for (size_t index = 0; index < count; ++index) {
    for (const Words& values : choices) variants[index].push_back(values[std::min(index, values.size() - 1)]);
  }
  return variants;
}

template <typename Value>
void add_first(std::vector<Value>& values, const std::vector<Value>& more) {
  for (const Value& value : more) {
    std::erase(values, value);
    values.insert(values.begin(), value);
  }
  values.resize(std::min(values.size(), kMostValues));
}

}  // namespace

Words Scope::values(const std::string& name) const {
  if (const auto found = variables.find(name); found != variables.end()) return found->second;
  const auto value = environment(name.c_str());
  return value ? Words{*value} : Words{};
}

std::vector<Path> Scope::paths(const std::string& word) const {
  if (word.find_first_not_of(std::string{kAnyName, '/'}) == std::string::npos) return {};
  // An unknown start is most often a variable for the game's folder.
  const std::string known = word.starts_with(std::string{kAnyName, '/'}) ? word.substr(2) : word;
  for (const Path& folder : folders) {
    if (std::vector<Path> found = matching_paths(folder / known); !found.empty()) return found;
  }
  return {};
}

bool is_assignment(std::string_view word) {
  const auto* const end = std::ranges::find_if_not(word, in_name);
  return end != word.begin() && end != word.end() && *end == '=';
}

std::vector<ScriptCommand> read_script(std::string_view text, const Path& self, const Words& arguments,
                                       Scope& scope) {
  const Expander expander(self, arguments, scope);
  std::vector<ScriptCommand> commands;
  size_t last = 0;
  for (Words& words : split_commands(text)) {
    const bool is_main =
        std::ranges::count(words, "exec") > 0 || std::ranges::any_of(words, stands_for_arguments);
    for (; !words.empty(); words.erase(words.begin())) {
      const std::string& word = words.front();
      if (is_assignment(word)) {
        const size_t sign = word.find('=');
        const Words values = expander.expand(word.substr(sign + 1));
        add_first(scope.variables[word.substr(0, sign)], values);
      } else if (std::ranges::count(kPrefixes, word) == 0) {
        break;
      }
    }
    if (words.empty() || std::ranges::count(kIdle, words[0]) > 0) continue;
    if (words[0] == "cd" || words[0] == "pushd") {
      const auto target =
          std::find_if(words.begin() + 1, words.end(), [](auto& word) { return word[0] != '-'; });
      if (target == words.end()) continue;
      for (const std::string& folder : expander.expand(*target))
        add_first(scope.folders, scope.paths(folder));
      continue;
    }
    last = commands.size();
    for (Words& variant : variants_of(words, expander, arguments))
      commands.push_back({std::move(variant), is_main});
  }
  for (; last < commands.size(); ++last) commands[last].is_main = true;
  return commands;
}

}  // namespace hdrlift
