#include "tools/tune/subject.hpp"

#include "core/control/client.hpp"

namespace hdrlift::tune {

Path file_for_all() {
  return config_folder() / "config.toml";
}

Subject::Subject(const GameIdentity& identity) : game_{.status = {.game = identity}} {
  reload();
}

bool Subject::is_from_own_file(const std::string& name) const {
  const auto origin = loaded().origins.find(name);
  return origin != loaded().origins.end() && origin->second.starts_with(printable(file().string()) + ":");
}

Value Subject::inherited(const std::string& name) const {
  return require_key(name).get(is_for_all() ? Settings() : SettingsLoader(GameIdentity()).load().settings);
}

Changes Subject::unsaved() const {
  Changes changes;
  for (const auto& [name, origin] : loaded().origins) {
    if (origin == kOverrideOrigin && name != kViewKey && find_key(name)) changes[name] = value(name);
  }
  return changes;
}

void Subject::follow(RunningGame game) {
  // A game that is suspended says nothing, and what it said before still holds.
  if (!game.problem.empty()) game.status = std::move(game_.status);
  game_ = std::move(game);
  is_running_ = true;
}

void Subject::reload() {
  game_.status.settings = SettingsLoader(game_.status.game).load(format_assignments(assignments_in(kept_)));
}

bool Subject::outlive() {
  const Path own_file = file();
  kept_ = unsaved();
  game_ = {.status = {.game = game_.status.game}};
  is_running_ = false;
  reload();
  return file() == own_file;
}

void Subject::change(const Changes& changes) {
  if (!is_running_) {
    for (const auto& [name, value] : changes) kept_[name] = value;
    return reload();
  }
  std::vector<std::string> dropped;
  for (const auto& [name, value] : changes) {
    if (!value) dropped.push_back(name);
  }
  if (dropped.size() < changes.size()) set_in(game_, format_assignments(assignments_in(changes)));
  if (!dropped.empty()) unset_in(game_, dropped);
}

bool Subject::shares_folder_of_games() const {
  // A sandbox may give the game another folder under the same name. And a path that a game names is never
  // written from here, outside its sandbox, unless it is in the user's own folder.
  const Path folder = config_folder() / "games";
  if (file().parent_path() != folder || lower(file().extension().string()) != ".toml") return false;
  std::error_code unknown;
  std::filesystem::create_directories(folder, unknown);
  return std::filesystem::equivalent(folder, strf("/proc/{}/root{}", game_.pid, folder.string()), unknown);
}

Changes Subject::store(const Changes& changes) {
  if (changes.empty()) return {};
  if (!is_running_ || shares_folder_of_games()) return edit_file(file(), changes);

  // The game can only set keys in its file, and shows what that held only once the unsaved changes are gone.
  Changes values;
  Changes back;
  for (const auto& [name, wanted] : changes) back[name] = std::nullopt;
  const Changes unsaved_before = unsaved();
  change(back);
  for (const auto& [name, wanted] : changes) {
    if (is_from_own_file(name)) back[name] = value(name);
    if (wanted || back[name]) values[name] = wanted.value_or(inherited(name));
  }
  change(unsaved_before);
  if (!values.empty()) save_in(game_, format_assignments(assignments_in(values)));
  return back;
}

}  // namespace hdrlift::tune
