#include "core/settings/key.hpp"

#include <algorithm>

#include "core/settings/settings.hpp"

namespace hdrlift {
namespace {

std::vector<Key> make_table() {
  std::vector<Key> table;
  table.push_back({
      .name = "enabled",
      .kind = Key::Kind::flag,
      .help = "Whether hdrlift touches the game at all.",
      .get = [](const Settings& settings) { return Value(settings.enabled); },
      .set = [](Settings& settings, const Value& value) { settings.enabled = std::get<bool>(value); },
  });
  add_display_keys(table);
  add_expand_keys(table);
  add_tonemap_keys(table);
  add_output_keys(table);
  add_launch_keys(table);
  add_hotkey_keys(table);
  return table;
}

}  // namespace

const std::vector<Key>& all_keys() {
  // Never destroyed: the layer's thread may still read it while the game exits.
  static const auto* const table = new std::vector<Key>(make_table());
  return *table;
}

const Key* find_key(std::string_view name) {
  for (const Key& key : all_keys()) {
    if (key.name == name) return &key;
  }
  return nullptr;
}

std::vector<std::string> section_names() {
  std::vector<std::string> names;
  for (const Key& key : all_keys()) {
    const std::string_view section = split_key_name(key.name).section;
    if (!section.empty() && std::ranges::count(names, section) == 0) names.emplace_back(section);
  }
  return names;
}

KeyName split_key_name(std::string_view name) {
  const size_t dot = name.find('.');
  if (dot == std::string_view::npos) return {{}, name};
  return {name.substr(0, dot), name.substr(dot + 1)};
}

}  // namespace hdrlift
