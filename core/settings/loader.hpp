#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/settings/identity.hpp"
#include "core/settings/settings.hpp"

namespace hdrlift {

/// The origin of the values in `overrides`.
inline constexpr const char* kOverrideOrigin = "the command line";
/// The origin of `enabled = false` for a program that `is_left_alone`.
inline constexpr const char* kLeftAloneOrigin = "the list of launchers and compositors";

struct LoadedSettings {
  Settings settings;
  /// For each key that a source has set, the file and line, or the variable, that did so last.
  std::map<std::string, std::string> origins;
  /// One line for each thing that was wrong and left out, with file, line and cause.
  std::vector<std::string> problems;
  /// The files that were found, in the order in which they apply.
  std::vector<Path> files;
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
