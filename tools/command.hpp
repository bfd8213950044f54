#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/settings/settings.hpp"

namespace hdrlift {

/// A flag ("--json"), an option ("--edid", with a `value_name`) or a positional argument ("FILE").
struct Option {
  std::string name;
  std::string help;
  std::string value_name;
  bool required = false;
  /// An option that may be repeated, or a positional argument that takes all the remaining words.
  bool many = false;
};

/// What the user gave, by Option::name.
struct Arguments {
  std::map<std::string, std::vector<std::string>> given;

  bool has(const std::string& name) const { return given.contains(name); }
  std::optional<std::string> value(const std::string& name) const;
  std::vector<std::string> values(const std::string& name) const;
};

/// One command. The parser, the help, the manual page and the shell completions all come from these.
struct Command {
  /// One word, or two for a command in a group: "config check".
  std::string name;
  std::string summary;
  std::string description;
  std::vector<Option> options;
  /// Returns the exit status. An Error is printed for the user, and exits with 1.
  std::function<int(const Arguments&)> run;
};

/// Every command, by name. Each file commands/NAME.cpp adds its own, as `std::vector<Command>
/// NAME_commands()`.
std::vector<Command> all_commands();

/// The repeatable `--set KEY=VALUE`.
Option set_option();
/// The settings from every source, then `--set`. Problems in files are warnings; a bad `--set` is an Error.
Settings command_settings(const Arguments& arguments);

}  // namespace hdrlift
