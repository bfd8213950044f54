#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/settings/settings.hpp"
#include "core/settings/value.hpp"

namespace hdrlift {

inline constexpr const char* kProductSummary =
    "hdrlift shows SDR games in HDR, and fits HDR games to the display.";

/// A flag ("--json"), an option ("--edid", with a `value_name`) or a positional argument ("FILE").
struct Option {
  std::string name;
  std::string help;
  std::string value_name;
  bool required = false;
  /// An option that may be repeated, or a positional argument that takes all the remaining words.
  bool many = false;
  /// A positional argument that is another program's command line: its words are passed on unread.
  bool verbatim = false;
  /// When not empty, the only values that it takes, in lower case.
  std::vector<std::string> choices;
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

/// Writes text to the standard output.
void print(std::string_view text);
/// Breaks lines at spaces, so that they fit in `width` columns, and starts each with `prefix`.
std::string wrap(std::string_view text, size_t width, std::string_view prefix = "");

/// The repeatable `--set KEY=VALUE`.
Option set_option();
/// Reads words that each hold one "key=value", or several between semicolons. Throws Error.
std::vector<Assignment> parse_assignments(const std::vector<std::string>& words);
/// The settings from every source, then `--set`. Problems in files are warnings; a bad `--set` is an Error.
Settings command_settings(const Arguments& arguments);

}  // namespace hdrlift
