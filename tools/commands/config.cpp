#include <cstdio>

#include "core/base/log.hpp"
#include "core/settings/loader.hpp"
#include "core/settings/settings_file.hpp"
#include "tools/cli/games.hpp"
#include "tools/cli/named_files.hpp"
#include "tools/doctor/file_checks.hpp"

namespace hdrlift {
namespace {

std::vector<std::string> users_files() {
  std::vector<std::string> files;
  for (const Path& file : files_to_check()) files.push_back(file);
  if (files.empty()) {
    print(strf("There are no files of settings in {}, so the defaults apply.\n", config_folder().string()));
  }
  return files;
}

int check(const Arguments& arguments) {
  int status = 0;
  for (const std::string& name : arguments.has("FILE") ? arguments.values("FILE") : users_files()) {
    const Path file = typed_path(name);
    std::vector<std::string> problems = problems_in(file);
    std::ranges::move(problems_in_named_files(file), std::back_inserter(problems));
    for (const std::string& problem : problems) std::fputs((printable(problem) + "\n").c_str(), stderr);
    if (problems.empty()) {
      print(printable(name) + ": ok\n");
    } else {
      status = 1;
    }
  }
  return status;
}

LoadedSettings shown_settings(const Arguments& arguments) {
  const std::vector<Assignment> assignments = parse_assignments(arguments.values("--set"));
  const auto name = arguments.value("--game");
  // Only the game itself knows its app id, its variables and what `hdrlift set` has done.
  if (std::optional<RunningGame> running = name ? find_game(arguments) : std::nullopt) {
    LoadedSettings& loaded = running->status.settings;
    for (const auto& [key, value] : assignments) {
      key->set(loaded.settings, value);
      loaded.origins[key->name] = kOverrideOrigin;
    }
    return loaded;
  }
  GameIdentity game = identify_profile();
  if (name) game.executable = game_called(*name).executable;
  return SettingsLoader(game).load(format_assignments(assignments));
}

int show(const Arguments& arguments) {
  const LoadedSettings loaded = shown_settings(arguments);
  for (const std::string& problem : loaded.problems) log::warning("{}", problem);

  print(strf("version = {}\n", kSettingsVersion));
  for (const Key& key : all_keys()) {
    const auto origin = loaded.origins.find(key.name);
    print(strf("{:<44} # {}\n", strf("{} = {}", key.name, format_value(key.get(loaded.settings))),
               origin == loaded.origins.end() ? "default" : origin->second));
  }
  return 0;
}

}  // namespace

std::vector<Command> config_commands() {
  return {
      {.name = "config check",
       .summary = "Checks files of settings.",
       .description = "Prints the file, line, key and cause of each problem, also in the colour table and "
                      "the EDID that a file names. Exits with 1 if there is any.",
       .options =
           {{.name = "FILE",
             .help =
                 "The files to check. By default, all of your settings, displays.toml and the calibrations.",
             .many = true}},
       .run = check},
      {.name = "config show",
       .summary = "Prints each setting and where its value comes from.",
       .description = "The output is itself a file of settings.",
       .options = {{.name = "--game",
                    .help =
                        "Shows what this game gets, by Steam app id or executable. A running game is asked.",
                    .value_name = "NAME"},
                   set_option()},
       .run = show},
  };
}

}  // namespace hdrlift
