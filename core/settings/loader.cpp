#include "core/settings/loader.hpp"

#include "core/base/error.hpp"
#include "core/settings/locations.hpp"
#include "core/settings/settings_file.hpp"

namespace hdrlift {

struct SettingsLoader::State {
  GameIdentity game;
  std::vector<std::string> game_names = game_file_names(game);
  PathBase base = PathBase::here();
  std::vector<Path> folders = settings_folders();
  std::optional<std::string> extra_file = environment("HDRLIFT_CONFIG");
  std::vector<std::string> assignments = split_assignments(environment("HDRLIFT_SET").value_or(""));
  /// What each file gave at the last load.
  std::map<Path, std::map<std::string, SettingsFile::Entry>> last_good;

  /// Returns whether the file exists.
  bool apply_file(const Path& path, LoadedSettings& result) {
    result.watched.push_back(path);
    std::optional<SettingsFile> file = read_settings(path, base);
    if (!file) {
      last_good.erase(path);
      return false;
    }
    auto& entries = last_good[path];
    if (!file->usable) {
      file->problems.back() += entries.empty() ? " (the file is ignored)" : " (its last good values stay)";
    }
    // The line that is wrong may be one that was right a moment ago, so only a clean file drops a value.
    if (!file->problems.empty()) file->entries.merge(entries);
    entries = std::move(file->entries);

    for (const auto& [name, entry] : entries) {
      find_key(name)->set(result.settings, entry.value);
      result.origins[name] = printable(strf("{}:{}", path.string(), entry.line));
    }
    result.files.push_back(path);
    result.problems.insert(result.problems.end(), file->problems.begin(), file->problems.end());
    return true;
  }

  void apply_list(const std::vector<std::string>& list, const char* origin, LoadedSettings& result) const {
    for (const std::string& text : list) {
      try {
        const auto [key, value] = parse_assignment(text, base);
        key->set(result.settings, value);
        result.origins[key->name] = origin;
      } catch (const Error& error) {
        result.problems.push_back(strf("{}: {}", origin, error.what()));
      }
    }
  }

  /// Returns the game's file in this folder.
  std::optional<Path> apply_game_file(const Path& folder, LoadedSettings& result) {
    if (game_names.empty()) return std::nullopt;
    result.watched.push_back(folder / "games");
    auto file = find_game_file(folder / "games", game_names);
    if (file) apply_file(*file, result);
    return file;
  }
};

SettingsLoader::SettingsLoader(std::optional<GameIdentity> game)
    : state_(new State{.game = std::move(game).value_or(identify_profile())}) {}

SettingsLoader::~SettingsLoader() = default;

LoadedSettings SettingsLoader::load(const std::vector<std::string>& overrides) {
  State& state = *state_;
  const bool left_alone = is_left_alone(state.game);
  LoadedSettings result;
  bool profile_found = false;
  std::optional<Path> game_file;
  std::optional<std::string> enabled_by;
  for (const Path& folder : state.folders) {
    state.apply_file(folder / "config.toml", result);
    game_file = state.apply_game_file(folder, result);
    if (game_file && state.last_good[*game_file].contains("enabled")) {
      enabled_by = result.settings.enabled ? std::optional(result.origins["enabled"]) : std::nullopt;
    }
    if (state.game.profile && find_game_file(folder / "games", {*state.game.profile})) profile_found = true;
  }

  if (!state.game_names.empty()) {
    const Path first_choice = state.folders.back() / "games" / (state.game_names.front() + ".toml");
    result.game_file = game_file.value_or(first_choice);
    if (state.game.profile && !profile_found && !left_alone) {
      result.problems.push_back(
          printable(strf("HDRLIFT_PROFILE: there is no {}; check the name", first_choice.string())));
    }
  }
  if (state.extra_file && !state.apply_file(state.base.resolve(*state.extra_file), result)) {
    result.problems.push_back(printable(
        strf("HDRLIFT_CONFIG: there is no file {}; {}", state.base.resolve(*state.extra_file).string(),
             state.base.advice(*state.extra_file).value_or("check the path"))));
  }
  state.apply_list(state.assignments, "HDRLIFT_SET", result);
  if (left_alone && result.settings.enabled && !enabled_by) {
    result.settings.enabled = false;
    result.origins["enabled"] = kLeftAloneOrigin;
  }
  state.apply_list(overrides, kOverrideOrigin, result);
  return result;
}

void apply_assignment(Settings& settings, std::string_view assignment) {
  const auto [key, value] = parse_assignment(assignment, PathBase::here());
  key->set(settings, value);
}

}  // namespace hdrlift
