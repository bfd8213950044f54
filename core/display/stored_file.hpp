#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/settings/display_settings.hpp"
#include "core/settings/toml.hpp"

/// What the display database and the calibrations share: versioned TOML with the keys of [display].
namespace hdrlift {

struct StoredTable {
  /// For messages: "FILE:LINE".
  std::string place;
  /// As in its header, in lower case.
  std::string name;
  /// Each is named without its table.
  std::vector<TomlItem> values;
};

/// A file's text, or nothing when there is no such file. Throws Error.
std::optional<std::string> read_stored_file(const Path& file);
/// The tables that hold values. Throws Error, with file and line, for bad TOML and for another version.
std::vector<StoredTable> parse_stored_file(const std::string& file, std::string_view text);
/// Stores `item` when it is peak_nits, full_frame_nits, black_nits or category, and says whether it was.
/// Throws Error for a value that the setting of that name would not take.
bool read_level(const TomlItem& item, DisplaySettings& levels);
/// Throws Error, with a suggestion from the levels and `other_keys`.
[[noreturn]] void reject_key(const TomlItem& item, std::vector<std::string> other_keys);

}  // namespace hdrlift
