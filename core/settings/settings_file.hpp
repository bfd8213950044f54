#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/settings/value.hpp"

namespace hdrlift {

/// The `version` of the files that this release reads and writes.
inline constexpr int kSettingsVersion = 1;
inline constexpr size_t kLargestSettingsFile = size_t{64} << 10;

/// What one file of settings says.
struct SettingsFile {
  struct Entry {
    Value value;
    int line = 0;
  };

  /// The good values, by key.
  std::map<std::string, Entry> entries;
  /// "FILE:LINE: cause" for all that is wrong.
  std::vector<std::string> problems;
  /// False when nothing in it can be trusted: it is unreadable, not TOML, or from a newer version.
  bool usable = true;
};

/// Reads a file's bytes. Relative paths in it start from the folder of `file`.
SettingsFile parse_settings(std::string_view bytes, const Path& file, const PathBase& base);
/// Nothing when the file does not exist. Bad input is reported in `problems`, never thrown.
std::optional<SettingsFile> read_settings(const Path& file, const PathBase& base);

}  // namespace hdrlift
