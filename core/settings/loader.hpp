#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/settings/settings.hpp"

namespace hdrlift {

/// The names by which a game's file is found. Each is safe to use as a file name and to print.
struct GameIdentity {
  std::optional<std::string> profile;  ///< HDRLIFT_PROFILE.
  std::optional<std::string> steam_app_id;
  std::string executable;  ///< Under Wine, the Windows program.
};

/// The calling process as a game.
GameIdentity identify_game();

struct LoadedSettings {
  Settings settings;
  /// For each key that is not at its default, the file or variable that set it.
  std::map<std::string, std::string> origins;
  /// One line for each thing that was wrong and left out, with file, line and cause.
  std::vector<std::string> problems;
  /// The game's file, or where it would be made. Empty without a game.
  Path game_file;
  /// Every file and folder whose change, creation or removal could change the result.
  std::vector<Path> watched;
};

/// Reads every source of settings in order. The environment is read once, by the constructor, so `load` is
/// safe on a thread of its own; one thread at a time may call it.
class SettingsLoader {
 public:
  explicit SettingsLoader(std::optional<GameIdentity> game);
  ~SettingsLoader();

  /// `overrides` are "key=value" and win over all else. Bad input is reported in `problems`, never thrown.
  /// A file that was good at an earlier call and is broken now keeps its earlier values.
  LoadedSettings load(const std::vector<std::string>& overrides = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Applies one "key=value". Throws Error, with the cause and a suggestion.
void apply_assignment(Settings& settings, std::string_view assignment);

}  // namespace hdrlift
