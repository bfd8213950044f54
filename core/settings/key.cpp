#include "core/settings/key.hpp"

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

}  // namespace hdrlift
