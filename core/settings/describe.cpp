#include "core/settings/describe.hpp"

#include "core/base/text.hpp"
#include "core/settings/settings_file.hpp"

namespace hdrlift {
namespace {

std::string section_lines(const Settings& settings, std::string_view section) {
  std::string lines;
  for (const Key* key : keys_in(section)) {
    const Value value = key->get(settings);
    if (is_set(value)) lines += strf("{} = {}\n", split_key_name(key->name).leaf, format_value(value));
  }
  return lines;
}

}  // namespace

std::string settings_to_toml(const Settings& settings) {
  std::string text = strf("version = {}\n{}", kSettingsVersion, section_lines(settings, ""));
  for (const std::string& section : section_names()) {
    const std::string lines = section_lines(settings, section);
    if (!lines.empty()) text += strf("\n[{}]\n{}", section, lines);
  }
  return text;
}

bool is_set(const Value& value) {
  return value != Value() && value != Value(std::string()) && value != Value(std::vector<ScreenRect>());
}

std::vector<const Key*> keys_in(std::string_view section) {
  std::vector<const Key*> keys;
  for (const Key& key : all_keys()) {
    if (split_key_name(key.name).section == section) keys.push_back(&key);
  }
  return keys;
}

}  // namespace hdrlift
