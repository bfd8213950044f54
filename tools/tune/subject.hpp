#pragma once

#include <optional>

#include "core/control/protocol.hpp"
#include "tools/tune/file_edit.hpp"

namespace hdrlift::tune {

/// The key that only says how to look at the picture. It is never saved, and undo passes over it.
inline constexpr const char* kViewKey = "output.view";

/// The user's file for all games.
Path file_for_all();

/// What the page tunes: a running game, a game that is not running, or all games. Unsaved changes win over
/// the files. A running game keeps them itself, so they are those of `hdrlift set`. Every failure is an
/// Error.
class Subject {
 public:
  explicit Subject(RunningGame game) : game_(std::move(game)), is_running_(true) {}
  /// With no name, all games.
  explicit Subject(const GameIdentity& identity);

  bool is_running() const { return is_running_; }
  bool is_for_all() const { return !is_running_ && game_.status.game.executable.empty(); }
  /// Of a game that is not running, only the identity and the settings are filled.
  const RunningGame& game() const { return game_; }
  const LoadedSettings& loaded() const { return game_.status.settings; }
  Value value(const std::string& name) const { return require_key(name).get(loaded().settings); }
  Path file() const { return is_for_all() ? file_for_all() : loaded().game_file; }
  bool is_from_own_file(const std::string& name) const;
  /// The value that the key would have without the subject's own file.
  Value inherited(const std::string& name) const;
  /// Without kViewKey.
  Changes unsaved() const;

  /// Takes in what a running game has said.
  void follow(RunningGame game);
  /// Reads the files of a game that is not running again.
  void reload();
  /// Keeps the unsaved changes of a game that has ended. False when its file is out of reach now.
  bool outlive();

  /// Makes unsaved changes, and drops them.
  void change(const Changes& changes);
  /// Changes the subject's own file, and returns the changes that put it back.
  Changes store(const Changes& changes);

 private:
  bool shares_folder_of_games() const;

  RunningGame game_;
  bool is_running_ = false;
  /// While no game keeps them.
  Changes kept_;
};

}  // namespace hdrlift::tune
