#include "core/settings/settings_file.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/settings/suggest.hpp"
#include "core/settings/toml.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

constexpr size_t kMostProblems = 20;

/// Throws Error when the file is not one that this release can read.
void check_version(const TomlItem& item, const PathBase& base) {
  const Key key{.name = "version", .kind = Key::Kind::integer, .range = {1, 1e9}};
  Value version;
  try {
    version = parse_value(key, item.text, base);
  } catch (const Error&) {
    throw Error("version cannot be {}; write version = {}", excerpt(item.text), kSettingsVersion);
  }
  if (std::get<double>(version) > kSettingsVersion) {
    throw Error("this file is from a newer hdrlift (version = {}, and this one reads {}); update hdrlift",
                format_value(version), kSettingsVersion);
  }
}

/// Throws Error when the item is not in the table of keys, or its value is not accepted.
void add_item(SettingsFile& result, const TomlItem& item, const PathBase& base) {
  const bool is_section = std::ranges::count(section_names(), item.name) > 0;
  if (item.kind != TomlItem::Kind::value) {
    if (is_section) return;
    const Key* key = find_key(item.name);
    if (key) throw Error("{} is a key, not a section; set it to {}", key->name, accepted_values(*key));
    throw Error("{}", unknown_section_message(item.name));
  }
  if (is_section) throw Error("{0} is a section; write [{0}] on a line above its keys", item.name);
  const Key& key = require_key(item.name);
  if (key.kind == Key::Kind::path && !item.is_string) throw Error("{} takes a path, in quotes", key.name);
  const auto [earlier, added] =
      result.entries.insert({key.name, {parse_value(key, item.text, base), item.line}});
  if (!added) throw Error("{} is already set on line {}; remove one", key.name, earlier->second.line);
}

}  // namespace

SettingsFile parse_settings(std::string_view bytes, const Path& file, const PathBase& base) {
  const auto problem = [&](int line, std::string_view cause) {
    return printable(strf("{}:{}: {}", file.string(), line, cause));
  };
  const TomlDocument document = parse_toml(decode_text(bytes));
  if (document.error) return {.problems = {problem(document.error_line, *document.error)}, .usable = false};

  const PathBase beside{base.home, (base.folder / file).parent_path(), base.variables};
  SettingsFile result;
  std::optional<std::string> bad_section;
  for (const TomlItem& item : document.items) {
    if (bad_section && item.name.starts_with(*bad_section)) continue;
    try {
      if (item.name == "version") {
        check_version(item, beside);
      } else {
        add_item(result, item, beside);
      }
    } catch (const Error& error) {
      if (item.name == "version") return {.problems = {problem(item.line, error.what())}, .usable = false};
      if (item.kind != TomlItem::Kind::value) bad_section = item.name + ".";
      result.problems.push_back(problem(item.line, error.what()));
    }
  }
  if (result.problems.size() > kMostProblems) {
    const size_t rest = result.problems.size() - kMostProblems;
    result.problems.resize(kMostProblems);
    result.problems.push_back(printable(strf("{}: and {} more", file.string(), rest)));
  }
  return result;
}

std::optional<SettingsFile> read_settings(const Path& file, const PathBase& base) {
  try {
    const auto bytes = read_file(file, kLargestSettingsFile);
    if (!bytes) return std::nullopt;
    return parse_settings(*bytes, file, base);
  } catch (const Error& error) {
    return SettingsFile{.problems = {printable(error.what())}, .usable = false};
  }
}

}  // namespace hdrlift
