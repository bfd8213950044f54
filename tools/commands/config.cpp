#include <cstdio>

#include "core/base/log.hpp"
#include "core/settings/loader.hpp"
#include "core/settings/settings_file.hpp"
#include "tools/command.hpp"
#include "tools/file_checks.hpp"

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
    const std::vector<std::string> problems = problems_in(expand_home(name));
    for (const std::string& problem : problems) std::fputs((printable(problem) + "\n").c_str(), stderr);
    if (problems.empty()) {
      print(printable(name) + ": ok\n");
    } else {
      status = 1;
    }
  }
  return status;
}

int show(const Arguments& arguments) {
  const auto overrides = format_assignments(parse_assignments(arguments.values("--set")));
  GameIdentity game = identify_profile();
  if (const auto name = arguments.value("--game")) game = identify_game(*name, {});
  const LoadedSettings loaded = SettingsLoader(game).load(overrides);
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
       .description = "Prints the file, line, key and cause of each problem. Exits with 1 if there is any.",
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
                    .help = "Includes the file of this game: a Steam app id or an executable's name.",
                    .value_name = "NAME"},
                   set_option()},
       .run = show},
  };
}

}  // namespace hdrlift
