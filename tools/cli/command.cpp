#include "tools/cli/command.hpp"

#include <algorithm>
#include <cstdio>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/settings/loader.hpp"

namespace hdrlift {

#define HDRLIFT_COMMANDS(function) std::vector<Command> function();
#include "command_list.inc"
#undef HDRLIFT_COMMANDS

std::optional<std::string> Arguments::value(const std::string& name) const {
  const std::vector<std::string> all = values(name);
  return all.empty() ? std::nullopt : std::optional(all.back());
}

std::vector<std::string> Arguments::values(const std::string& name) const {
  return has(name) ? given.at(name) : std::vector<std::string>();
}

std::vector<Command> all_commands() {
  std::vector<Command> commands;
#define HDRLIFT_COMMANDS(function) std::ranges::move(function(), std::back_inserter(commands));
#include "command_list.inc"
#undef HDRLIFT_COMMANDS
  // A summary also opens the description.
  for (Command& command : commands) {
    if (!command.summary.ends_with('.')) command.summary += '.';
  }
  std::ranges::sort(commands, {}, &Command::name);
  return commands;
}

void print(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
}

std::string wrap(std::string_view text, size_t width, std::string_view prefix) {
  std::vector<std::string> lines;
  for (const std::string& paragraph : split(trim(text), '\n')) {
    lines.emplace_back(prefix);
    for (const std::string& word : split(paragraph, ' ')) {
      if (lines.back() != prefix && lines.back().size() + 1 + word.size() > width) lines.emplace_back(prefix);
      lines.back() += lines.back() == prefix ? word : " " + word;
    }
  }
  return join(lines, "\n");
}

Option set_option() {
  return {.name = "--set",
          .help = "Sets a key, over every file. May be repeated.",
          .value_name = "KEY=VALUE",
          .many = true};
}

std::vector<Assignment> parse_assignments(const std::vector<std::string>& words) {
  std::vector<Assignment> assignments;
  for (const std::string& word : words) {
    for (const std::string& text : split_assignments(word)) {
      assignments.push_back(parse_assignment(text, PathBase::here()));
    }
  }
  return assignments;
}

Settings command_settings(const Arguments& arguments) {
  const std::vector<Assignment> assignments = parse_assignments(arguments.values("--set"));
  LoadedSettings loaded = SettingsLoader(std::nullopt).load();
  for (const std::string& problem : loaded.problems) log::warning("{}", problem);
  for (const auto& [key, value] : assignments) key->set(loaded.settings, value);
  return loaded.settings;
}

}  // namespace hdrlift
