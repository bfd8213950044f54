#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/files.hpp"
#include "core/color/primaries.hpp"
#include "core/display/levels.hpp"

namespace hdrlift {

/// What an EDID states, true or not. Its text is printable ASCII.
struct Edid {
  std::string manufacturer;  ///< Three letters.
  uint16_t product_code = 0;
  uint32_t serial_number = 0;  ///< Zero when not stated.
  std::optional<std::string> serial_text;
  std::optional<std::string> name;
  /// Whether the display takes SMPTE ST 2084.
  bool pq = false;
  Levels levels;
  std::optional<Primaries> primaries;
  /// One line for each part that was missing or left out.
  std::vector<std::string> warnings;
};

/// Leaves room for a hex dump amid the rest of a log.
inline constexpr size_t kEdidFileLimitBytes = 1 << 20;

/// Parses raw bytes or a hex dump. Only whole blocks with a right checksum are used. Throws Error when the
/// base block is not one of those.
Edid parse_edid(std::string_view content);
/// As `parse_edid`, and each message names the file. Nothing when the file is missing or empty.
std::optional<Edid> read_edid(const Path& file);

}  // namespace hdrlift
