#include "tools/tune/shelf.hpp"

#include <algorithm>
#include <tuple>

#include "core/settings/locations.hpp"

namespace hdrlift::tune {
namespace {

constexpr std::string_view kOfGame = "game:";
constexpr std::string_view kOfFile = "file:";

auto place_in_list(const std::pair<std::string, const Tuning*>& entry) {
  const Subject& subject = entry.second->subject();
  const GameStatus& status = subject.game().status;
  return std::tuple(!subject.is_running(), subject.is_for_all(), status.windows.empty(),
                    is_left_alone(status.game), lower(status.game.executable));
}

}  // namespace

void Shelf::update(const std::vector<RunningGame>& running) {
  std::set<std::string> present;
  for (const RunningGame& game : running) {
    const std::string& id = *present.insert(std::string(kOfGame) + game.address).first;
    tunings_.try_emplace(id, Subject(game)).first->second.subject().follow(game);
  }
  const auto add_stored = [&](const std::string& id, const GameIdentity& identity) {
    present.insert(id);
    if (!tunings_.contains(id)) tunings_.emplace(id, Subject(identity));
  };
  add_stored(kIdOfAll, {});
  for (const Path& file : files_in(config_folder() / "games", ".toml")) {
    const std::string name = safe_name(file.stem().string());
    if (!name.empty()) add_stored(std::string(kOfFile) + name, {.executable = name});
  }

  for (auto entry = tunings_.begin(); entry != tunings_.end();) {
    Subject& subject = entry->second.subject();
    const bool stays = present.contains(entry->first) ||
                       (!subject.unsaved().empty() && (!subject.is_running() || subject.outlive()));
    entry = stays ? std::next(entry) : tunings_.erase(entry);
  }
}

Tuning* Shelf::find(const std::string& id) {
  const auto found = tunings_.find(id);
  if (found == tunings_.end()) return nullptr;
  if (Subject& subject = found->second.subject(); !subject.is_running()) subject.reload();
  return &found->second;
}

std::vector<std::pair<std::string, const Tuning*>> Shelf::listed() const {
  std::set<Path> in_use;
  for (const auto& [id, tuning] : tunings_) {
    if (id.starts_with(kOfGame)) in_use.insert(tuning.subject().file());
  }
  std::vector<std::pair<std::string, const Tuning*>> list;
  for (const auto& [id, tuning] : tunings_) {
    const Subject& subject = tuning.subject();
    if (!id.starts_with(kOfFile) || !in_use.contains(subject.file()) || !subject.unsaved().empty())
      list.emplace_back(id, &tuning);
  }
  std::ranges::stable_sort(list, {}, place_in_list);
  return list;
}

}  // namespace hdrlift::tune
