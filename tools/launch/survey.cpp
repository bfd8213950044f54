#include "tools/launch/survey.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "tools/launch/files.hpp"
#include "tools/launch/native.hpp"
#include "tools/launch/wine.hpp"

namespace hdrlift {
namespace {

using Kind = GameTraits::Kind;

constexpr size_t kDeepestScript = 5;
/// Bounds the time that a script of any shape can take.
constexpr size_t kMostFiles = 200;
/// Installers and umu keep an archive behind their text.
constexpr size_t kLongestScript = size_t{512} << 10;

constexpr std::string_view kGamescopes[] = {"gamescope", "scb", "scopebuddy"};
constexpr std::string_view kLaunchers[] = {"steam",       "lutris",  "heroic", "bottles",
                                           "bottles-cli", "flatpak", "itch"};
constexpr std::string_view kShells[] = {"sh", "bash", "dash", "zsh", "ksh", "source", "."};

std::string name_of(const std::string& word) {
  return lower(Path(word).filename().string());
}

bool is_shell_script(const Path& file, std::string_view text) {
  if (!text.starts_with("#!")) return file.extension() == ".sh";
  return std::ranges::any_of(
      split(trim(text.substr(2, text.find('\n') - 2)), ' '),
      [](const std::string& word) { return std::ranges::count(kShells, name_of(word)) > 0; });
}

/// The last resort, for a wrapper whose content tells nothing.
bool is_named_like_wine(const std::string& word) {
  const std::string name = name_of(word);
  const std::string stem = name.substr(0, name.find_first_of("-_.0123456789"));
  return stem == "wine" || stem == "proton" || stem == "umu";
}

/// Scripts also run the system's programs, for dialogs and the like, and those say nothing of the game.
bool may_start_game(const Words& words) {
  const auto program =
      std::ranges::find_if(words, [](auto& word) { return word != "env" && !is_assignment(word); });
  if (program == words.end()) return false;
  const bool is_own = program->find('/') != std::string::npos && !program->starts_with("/usr/bin/");
  return is_own || *program == "gamescope" || std::ranges::any_of(words, is_windows_program);
}

/// Of several things that a script may start, the one that manages least decides.
void merge(Survey& all, const Survey& one) {
  if (all.program.empty()) all.program = one.program;
  if (one.traits.kind == Kind::unknown) return;
  const bool opengl_only =
      one.traits.opengl_only && (all.traits.kind == Kind::unknown || all.traits.opengl_only);
  const auto rank = [](const GameTraits& traits) {
    return std::tuple(traits.kind, traits.wayland == GameTraits::Wayland::not_known, traits.asking.empty());
  };
  if (rank(one.traits) > rank(all.traits)) all = one;
  all.traits.opengl_only = opengl_only;
}

/// In Steam's container a game gets the runtime's libraries, and not the system's.
void enter_steam_runtime(const Path& entry_point, Scope& scope) {
  std::string list = join(scope.values("LD_LIBRARY_PATH"), ":");
  for (const char* pattern : {"steam-runtime/usr/lib/*-linux-gnu", "var/tmp-*/usr/lib/*-linux-gnu"}) {
    for (const Path& folder : paths_below(entry_point.parent_path(), pattern)) list += ":" + folder.string();
  }
  scope.variables["LD_LIBRARY_PATH"] = {list};
}

class Surveyor {
 public:
  /// Wrappers come first, so the last program that the words name is the game.
  Survey command(const Words& words, Scope scope, size_t depth) {
    Survey found;
    for (size_t index = 0; index < words.size(); ++index) {
      const std::string& word = words[index];
      const Words rest(words.begin() + static_cast<std::ptrdiff_t>(index) + 1, words.end());
      const std::string before = index > 0 ? name_of(words[index - 1]) : "";
      // After a game, only a path can be another program; a bare word is an argument.
      const bool is_known = found.traits.kind != Kind::unknown;
      if (is_known && word.find('/') == std::string::npos) continue;
      if (is_assignment(word)) {
        scope.variables[word.substr(0, word.find('='))] = {word.substr(word.find('=') + 1)};
      } else if (std::ranges::count(kGamescopes, name_of(word)) > 0 && is_program(word, scope)) {
        return {{.kind = Kind::gamescope},
                depth < kDeepestScript ? command(rest, scope, depth + 1).program : ""};
      } else if (std::ranges::count(kLaunchers, name_of(word)) > 0 && is_program(word, scope)) {
        return {{.kind = Kind::launcher, .evidence = name_of(word) + " starts its games by itself"}};
      } else if (name_of(word).ends_with("entry-point") || name_of(word).ends_with("entry-point-v2")) {
        enter_steam_runtime(word, scope);
      } else if (is_windows_program(word) && !is_known) {
        return {before == "mono" ? GameTraits{} : unknown_wine(), word};
      } else if (index > 1 && before.starts_with('-') && before.ends_with('c') &&
                 std::ranges::count(kShells, name_of(words[index - 2])) > 0) {
        return script(word, rest.empty() ? "sh" : rest[0], {rest.begin() + !rest.empty(), rest.end()}, scope,
                      depth);
      } else if (auto later = program(word, rest, before, scope, depth)) {
        const bool is_wrapper = found.program.empty() || found.program.starts_with("/usr/bin/");
        if (later->traits.kind == Kind::unknown && word.find('/') == std::string::npos && !is_wrapper)
          continue;
        found = *std::move(later);
        if (found.traits.kind == Kind::unknown && is_named_like_wine(word))
          return {unknown_wine(), windows_program(rest)};
        // A script has had the remaining words as its arguments, and knows more of how they will be run.
        if (found.traits.kind > Kind::native || (found.traits.kind == Kind::native && found.behind_script))
          break;
      }
    }
    if (found.traits.kind == Kind::unknown && follow_arguments(words, found.traits))
      found.traits.kind = Kind::native;
    return found;
  }

 private:
  /// A folder may have a launcher's name too.
  static bool is_program(const std::string& word, const Scope& scope) {
    const std::vector<Path> paths = scope.paths(word);
    std::error_code unknown;
    return word.find('/') == std::string::npos || paths.empty() || !is_directory(paths[0], unknown);
  }

  /// Nothing when the word is not a program.
  std::optional<Survey> program(const std::string& word, const Words& arguments, const std::string& before,
                                const Scope& scope, size_t depth) {
    std::vector<Path> files;
    const bool is_read = std::ranges::count(kShells, before) > 0 || before.starts_with("python");
    if (is_read || word.find('/') != std::string::npos) {
      files = scope.paths(word);
    } else if (const auto file = find_in_path(word)) {
      files = {*file};
    }
    std::optional<Survey> all;
    for (const Path& path : files) {
      const std::optional<Survey> one = file(path, arguments, scope, depth);
      if (one && !all) all = one;
      if (one) merge(*all, *one);
    }
    return all;
  }

  std::optional<Survey> file(const Path& path, const Words& arguments, const Scope& scope, size_t depth) {
    if (++files_ > kMostFiles) return std::nullopt;
    if (const auto binary = Binary::open(path)) {
      const std::string name = name_of(real_path(path));
      // hdrlift itself holds all the words that it looks for.
      if (name == "hdrlift" || (name.starts_with("lib") && name.find(".so") != std::string::npos))
        return std::nullopt;
      if (auto wine = judge_wine(*binary, scope)) return Survey{*std::move(wine), windows_program(arguments)};
      return Survey{judge_native(*binary, arguments, scope), real_path(path)};
    }
    const std::string text =
        start_of(path, 2) == "#!" || path.extension() == ".sh" ? start_of(path, kLongestScript) : "";
    if (auto proton = judge_proton(path, text, scope))
      return Survey{*std::move(proton), windows_program(arguments)};
    if (!is_shell_script(path, text)) return text.empty() ? std::nullopt : std::optional(Survey{});
    std::error_code unknown;
    return script(text, absolute(path, unknown), arguments, scope, depth);
  }

  Survey script(std::string_view text, const Path& self, const Words& arguments, Scope scope, size_t depth) {
    if (depth >= kDeepestScript) return {};
    scope.folders.push_back(real_path(self).parent_path());
    const std::vector<ScriptCommand> commands = read_script(text, self, arguments, scope);
    Survey all;
    for (const ScriptCommand& one : commands) {
      if (one.is_main || may_start_game(one.words)) merge(all, command(one.words, scope, depth + 1));
    }
    if (all.traits.kind == Kind::unknown && scope.variables.contains("WINEPREFIX"))
      all.traits = unknown_wine();
    all.behind_script = true;
    return all;
  }

  static std::string windows_program(const Words& arguments) {
    const auto last = std::find_if(arguments.rbegin(), arguments.rend(), is_windows_program);
    return last == arguments.rend() ? "" : *last;
  }

  size_t files_ = 0;
};

}  // namespace

Survey survey_command(const Words& command) {
  return Surveyor().command(command, {}, 0);
}

}  // namespace hdrlift
