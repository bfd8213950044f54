#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/display/edid.hpp"
#include "core/settings/display_settings.hpp"

namespace hdrlift {

/// Levels or a category for the displays with one EDID identity.
struct DatabaseEntry {
  std::string manufacturer;
  std::optional<uint16_t> product_code;
  /// These two tell apart models, and picture modes, that share a product code.
  std::optional<std::string> name;
  std::optional<double> edid_peak_nits;
  DisplaySettings levels;

  bool matches(const Edid& edid) const;
};

using Database = std::vector<DatabaseEntry>;

/// The entries of one file, with a line in `problems` for each that is wrong and left out. Throws
/// Error when the whole file is.
Database parse_database(const std::string& file, std::string_view text, std::vector<std::string>& problems);
/// The same from the disk, with every mistake in `problems`. A file that does not exist has no entries.
Database read_database(const Path& file, std::vector<std::string>& problems);

/// The entries for a display, strongest first: later `databases` before earlier ones and then the shipped
/// one, and within each the more exact match, and then the later entry.
Database look_up_display(const Edid& edid, std::vector<Database> databases);

}  // namespace hdrlift
