#include "core/display/database.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/base/error.hpp"
#include "core/display/stored_file.hpp"
#include "core/settings/suggest.hpp"

namespace hdrlift {
namespace {

constexpr std::string_view kShipped =
#include "shipped_displays.inc"
    ;

template <typename Number>
Number read_number(const TomlItem& item) {
  Number number{};
  const char* last = item.text.data() + item.text.size();
  const auto [end, problem] = std::from_chars(item.text.data(), last, number);
  if (problem != std::errc() || end != last)
    throw Error("{} must be the number that `hdrlift display` shows, not {}", item.name, excerpt(item.text));
  return number;
}

void read_key(const TomlItem& item, DatabaseEntry& entry) {
  if (item.name == "manufacturer") {
    if (item.text.size() != 3)
      throw Error("manufacturer must be the three letters that `hdrlift display` shows, not {}",
                  excerpt(item.text));
    entry.manufacturer = item.text;
  } else if (item.name == "product_code") {
    entry.product_code = read_number<uint16_t>(item);
  } else if (item.name == "name") {
    entry.name = item.text;
  } else if (item.name == "edid_peak_nits") {
    entry.edid_peak_nits = read_number<double>(item);
  } else if (item.name != "source" && !read_level(item, entry.levels)) {
    reject_key(item, {"manufacturer", "product_code", "name", "edid_peak_nits", "source"});
  }
}

DatabaseEntry read_entry(const std::string& file, const StoredTable& table) {
  if (!table.name.starts_with("display."))
    throw Error("{}: each entry needs a header of its own, such as [display.my-monitor]", table.place);
  DatabaseEntry entry;
  for (const TomlItem& item : table.values) {
    try {
      read_key(item, entry);
    } catch (const Error& error) {
      throw Error("{}:{}: {}", file, item.line, error.what());
    }
  }
  if (entry.manufacturer.empty() || !entry.product_code)
    throw Error("{}: this entry needs a manufacturer and a product_code; `hdrlift display` shows them",
                table.place);
  if (entry.levels == DisplaySettings{})
    throw Error("{}: this entry needs peak_nits, full_frame_nits, black_nits or a category", table.place);
  return entry;
}

}  // namespace

bool DatabaseEntry::matches(const Edid& edid) const {
  return lower(manufacturer) == lower(edid.manufacturer) && product_code == edid.product_code &&
         (!name || lower(*name) == lower(edid.name.value_or(""))) &&
         (!edid_peak_nits || std::abs(*edid_peak_nits - edid.levels.peak_nits.value_or(0)) < 1);
}

Database parse_database(const std::string& file, std::string_view text, std::vector<std::string>& problems) {
  Database entries;
  for (const StoredTable& table : parse_stored_file(file, text)) {
    try {
      entries.push_back(read_entry(file, table));
    } catch (const Error& error) {
      problems.emplace_back(error.what());
    }
  }
  return entries;
}

Database read_database(const Path& file, std::vector<std::string>& problems) {
  try {
    return parse_database(file, read_stored_file(file).value_or(""), problems);
  } catch (const Error& error) {
    problems.emplace_back(error.what());
    return {};
  }
}

Database look_up_display(const Edid& edid, std::vector<Database> databases) {
  std::vector<std::string> none;
  databases.insert(databases.begin(), parse_database("the shipped displays.toml", kShipped, none));
  Database found;
  for (Database& entries : databases) {
    std::erase_if(entries, [&](const DatabaseEntry& entry) { return !entry.matches(edid); });
    std::ranges::stable_sort(entries, {}, [](const DatabaseEntry& entry) {
      return entry.name.has_value() + entry.edid_peak_nits.has_value();
    });
    found.insert(found.begin(), entries.rbegin(), entries.rend());
  }
  return found;
}

}  // namespace hdrlift
