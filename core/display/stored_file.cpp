#include "core/display/stored_file.hpp"

#include <algorithm>
#include <array>

#include "core/base/error.hpp"
#include "core/settings/settings.hpp"
#include "core/settings/suggest.hpp"
#include "core/settings/unicode.hpp"
#include "core/settings/value.hpp"

namespace hdrlift {
namespace {

constexpr size_t kFileLimitBytes = 1 << 20;
constexpr std::array<std::string_view, 4> kLevelKeys{"peak_nits", "full_frame_nits", "black_nits",
                                                     "category"};

}  // namespace

std::optional<std::string> read_stored_file(const Path& file) {
  const auto content = read_file(file, kFileLimitBytes);
  return content ? std::optional(decode_text(*content)) : std::nullopt;
}

std::vector<StoredTable> parse_stored_file(const std::string& file, std::string_view text) {
  TomlDocument document = parse_toml(text);
  if (document.error) throw Error("{}:{}: {}", file, document.error_line, *document.error);

  std::vector<StoredTable> tables;
  for (TomlItem& item : document.items) {
    if (item.kind != TomlItem::Kind::value) continue;
    if (item.name == "version") {
      if (item.text == "1") continue;
      throw Error("{}:{}: this hdrlift reads version 1, not {}; update hdrlift", file, item.line,
                  excerpt(item.text));
    }
    const size_t dot = item.name.rfind('.');
    const std::string name = dot == std::string::npos ? "" : item.name.substr(0, dot);
    item.name.erase(0, dot + 1);
    if (tables.empty() || tables.back().name != name)
      tables.push_back({strf("{}:{}", file, item.line), name});
    tables.back().values.push_back(std::move(item));
  }
  return tables;
}

bool read_level(const TomlItem& item, DisplaySettings& levels) {
  if (std::ranges::find(kLevelKeys, item.name) == kLevelKeys.end()) return false;
  const Key& key = require_key("display." + item.name);
  Settings settings{.display = levels};
  key.set(settings, parse_value(key, item.text, {}));
  levels = settings.display;
  return true;
}

void reject_key(const TomlItem& item, std::vector<std::string> other_keys) {
  other_keys.insert(other_keys.end(), kLevelKeys.begin(), kLevelKeys.end());
  if (const auto meant = closest(item.name, other_keys))
    throw Error("unknown key {}; did you mean \"{}\"?", excerpt(item.name), *meant);
  throw Error("unknown key {}; the keys are {}", excerpt(item.name), join(other_keys, ", "));
}

}  // namespace hdrlift
