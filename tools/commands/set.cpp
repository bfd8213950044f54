#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/settings/edit.hpp"
#include "tools/cli/games.hpp"

namespace hdrlift {
namespace {

Value value_in(const RunningGame& game, const Key& key) {
  return key.get(game.status.settings.settings);
}

void print_value(const RunningGame& game, const Key& key) {
  print(strf("{}: {} = {}\n", game_title(game), key.name, format_value(value_in(game, key))));
}

bool is_hidden_by_sandbox(const RunningGame& game, const Path& file) {
  const Path inside = strf("/proc/{}/root{}", game.pid, file.string());
  std::error_code unknown;
  return !exists(file, unknown) || (exists(inside, unknown) && !equivalent(inside, file, unknown));
}

/// Hands the saved keys back to the files, so that later edits count. A variable may still outrank them.
void follow_saved(RunningGame& game, const std::vector<Assignment>& assignments) {
  std::map<std::string, Assignment> last;
  for (const Assignment& assignment : assignments) last[assignment.key->name] = assignment;
  for (const auto& [name, assignment] : last) {
    unset_in(game, {name});
    const std::string origin = game.status.settings.origins[name];
    if (value_in(game, *assignment.key) == assignment.value) continue;
    if (origin.starts_with(game.status.settings.game_file.string() + ":")) continue;  // Saved again since.
    log::warning("at the next start {} comes from {}, not from the saved file", name,
                 origin.empty() ? "the defaults" : origin);
    set_in(game, {format_assignment(assignment)});
  }
}

void warn_of_no_effect(const RunningGame& game, const std::vector<const Key*>& keys) {
  const auto is_for_launch = [](const Key* key) { return split_key_name(key->name).section == "launch"; };
  if (std::ranges::any_of(keys, is_for_launch)) {
    log::warning("the keys of [launch] count from the game's next start, if they are saved in its file");
  }
  const std::vector<WindowStatus>& windows = game.status.windows;
  const auto is_left = [](const WindowStatus& window) { return window.mode == "untouched"; };
  if (std::ranges::all_of(keys, is_for_launch) || windows.empty() || !std::ranges::all_of(windows, is_left))
    return;
  // These decide whether a window is left alone, and the game takes a frame or two to follow them.
  for (const Key* key : keys) {
    const bool turned_on = key->name == "output.simulate" && game.status.settings.settings.output.simulate;
    if (turned_on || (key->name == "enabled" && windows[0].reason.find("enabled") != std::string::npos))
      return;
  }
  log::warning("this has no effect while the window is left alone: {}", windows[0].reason);
}

int set(const Arguments& arguments) {
  const std::vector<Assignment> assignments = parse_assignments(arguments.values("KEY=VALUE"));
  if (assignments.empty()) throw Error("nothing to set; write KEY=VALUE, as in display.peak_nits=800");
  const auto name = arguments.value("--game");
  if (name && arguments.has("--save") && !find_game(arguments)) {
    const Path file = SettingsLoader(game_called(*name)).load().game_file;
    save_assignments(file, assignments);
    print(strf("No game of that name is running.\nSaved in {}\n", printable(file.string())));
    return 0;
  }

  RunningGame game = require_game(arguments);
  const std::vector<std::string> known = game.status.settings.problems;
  set_in(game, format_assignments(assignments));
  for (const std::string& problem : game.status.settings.problems) {
    if (std::ranges::count(known, problem) == 0) log::warning("{}", problem);
  }
  std::vector<const Key*> keys;
  for (const Assignment& assignment : assignments) print_value(game, *keys.emplace_back(assignment.key));
  warn_of_no_effect(game, keys);
  if (arguments.has("--save")) {
    const Path& file = game.status.settings.game_file;
    save_in(game, format_assignments(assignments));
    print(strf("Saved in {}{}\n", printable(file.string()),
               is_hidden_by_sandbox(game, file) ? ", inside the game's sandbox" : ""));
    follow_saved(game, assignments);
  }
  return 0;
}

int unset(const Arguments& arguments) {
  std::vector<std::string> names;
  for (const std::string& name : arguments.values("KEY")) names.push_back(require_key(name).name);
  RunningGame game = require_game(arguments);
  if (names.empty()) {
    for (const auto& [name, origin] : game.status.settings.origins) {
      if (origin == kOverrideOrigin && find_key(name)) names.push_back(name);
    }
  }
  unset_in(game, names);
  for (const std::string& name : names) print_value(game, require_key(name));
  return 0;
}

/// "KEY=VALUE", or the name of a key that is true or false.
Assignment toggled_assignment(const std::string& word) {
  if (word.find('=') != std::string::npos) return parse_assignment(word, PathBase::here());
  const Key& key = require_key(word);
  if (key.kind != Key::Kind::flag) throw Error("{0} is not true or false; write {0}=VALUE", key.name);
  return {&key, true};
}

int toggle(const Arguments& arguments) {
  const auto [key, value] = toggled_assignment(arguments.value("SETTING").value_or("enabled"));
  RunningGame game = require_game(arguments);
  const bool was_on = value_in(game, *key) == value;
  // The files decide wherever they can, so that two toggles leave no trace.
  unset_in(game, {key->name});
  if ((value_in(game, *key) == value) == was_on) {
    const Value other = key->kind == Key::Kind::flag ? Value(value == Value(false)) : key->get(Settings());
    if (was_on && other == value)
      throw Error("{} is {} already; name the value to switch to", key->name, format_value(value));
    set_in(game, {format_assignment({key, was_on ? other : value})});
  }
  print_value(game, *key);
  warn_of_no_effect(game, {key});
  return 0;
}

}  // namespace

std::vector<Command> set_commands() {
  return {
      {.name = "set",
       .summary = "Changes settings in a running game.",
       .description = "They last until the game ends, and win over every file.",
       .options = {{.name = "KEY=VALUE", .help = "The settings.", .required = true, .many = true},
                   game_option(),
                   {.name = "--save",
                    .help = "Also writes them to the game's file, and keeps its comments. With --game, the "
                            "game need not be running."}},
       .run = set},
      {.name = "unset",
       .summary = "Undoes `set` and `toggle` in a running game.",
       .description = "The files decide those keys again.",
       .options = {{.name = "KEY", .help = "The keys. By default, all of them.", .many = true},
                   game_option()},
       .run = unset},
      {.name = "toggle",
       .summary = "Switches a running game between HDR and its SDR picture.",
       .description = "Bind it to a key in your desktop. It can switch any other setting too, as in `hdrlift "
                      "toggle output.view=split`.",
       .options = {{.name = "SETTING",
                    .help = "A key that is true or false, or KEY=VALUE to switch to and from that value. By "
                            "default, enabled."},
                   game_option()},
       .run = toggle},
  };
}

}  // namespace hdrlift
