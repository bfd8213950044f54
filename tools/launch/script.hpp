#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/base/files.hpp"

/// Reads a shell script far enough to see what it may start, and runs none of it. Every branch counts as
/// taken, and what cannot be known becomes kAnyName.
namespace hdrlift {

using Words = std::vector<std::string>;

/// What a program's start would find, as far as the scripts before it tell.
struct Scope {
  /// For each variable that they set, every value that it may have.
  std::map<std::string, Words> variables;
  /// Every folder that may be the current one, the latest first.
  std::vector<Path> folders{"."};

  /// As the scripts or else the caller's environment have it. None when it is not set.
  Words values(const std::string& name) const;
  /// The paths that exist and that a word may mean.
  std::vector<Path> paths(const std::string& word) const;
};

struct ScriptCommand {
  Words words;
  /// Whether it looks like what the script is for: it follows `exec`, has the script's arguments, or is last.
  bool is_main = false;
};

/// Whether a word is NAME=VALUE.
bool is_assignment(std::string_view word);

/// The commands of `text`, one for each value that their words may have, but for those that start no game.
/// `self` is $0. What the script sets is added to `scope`.
std::vector<ScriptCommand> read_script(std::string_view text, const Path& self, const Words& arguments,
                                       Scope& scope);

}  // namespace hdrlift
