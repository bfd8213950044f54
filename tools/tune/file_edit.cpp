#include "tools/tune/file_edit.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/settings/edit.hpp"
#include "core/settings/settings_file.hpp"
#include "core/settings/toml.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift::tune {
namespace {

/// Without the key, which starts its line. A comment after its value stays.
std::string without_key(std::string text, const std::string& name) {
  const std::vector<TomlItem> items = parse_toml(text).items;
  const auto item = std::ranges::find(items, name, &TomlItem::name);
  if (item == items.end()) return text;
  const size_t begin = text.rfind('\n', item->begin) + 1;
  size_t end = std::min(text.find_first_not_of(" \t\r", item->end), text.size());
  if (text[end] == '\n') ++end;
  return text.erase(begin, end - begin);
}

/// A key that shares its line with another, as in an inline table, is left where it is.
void remove_keys(const Path& file, const std::vector<std::string>& names) {
  const FileDescriptor lock = lock_folder(file.parent_path());
  std::string text = decode_text(read_file(file, kLargestSettingsFile).value_or(""));
  const PathBase base = PathBase::here();
  for (const std::string& name : names) {
    std::string shorter = without_key(text, name);
    const SettingsFile after = parse_settings(shorter, file, base);
    if (after.usable && after.entries.size() + 1 == parse_settings(text, file, base).entries.size())
      text = std::move(shorter);
  }
  write_file(file, text);
}

}  // namespace

std::vector<Assignment> assignments_in(const Changes& changes) {
  std::vector<Assignment> assignments;
  for (const auto& [name, value] : changes) {
    if (value) assignments.push_back({&require_key(name), *value});
  }
  return assignments;
}

Changes edit_file(const Path& file, const Changes& changes) {
  const SettingsFile before = read_settings(file, PathBase::here()).value_or(SettingsFile());
  if (!before.usable) throw Error("{}\nnothing was saved; put that right first", before.problems.front());
  Changes back;
  std::vector<std::string> leaving;
  for (const auto& [name, value] : changes) {
    const auto entry = before.entries.find(name);
    back[name] = entry == before.entries.end() ? std::nullopt : std::optional(entry->second.value);
    if (!value && back[name]) leaving.push_back(name);
  }
  if (const auto assignments = assignments_in(changes); !assignments.empty())
    save_assignments(file, assignments);
  if (!leaving.empty()) remove_keys(file, leaving);
  return back;
}

}  // namespace hdrlift::tune
