#pragma once

#include <string>
#include <string_view>

#include "core/render/grade/lut.hpp"

namespace hdrlift {

/// Whether a file that is called something else starts as only a .3dl file does.
bool starts_as_3dl(std::string_view bytes);

/// Reads a .3dl file, in the dialect of Autodesk's Flame or Lustre. Few state their depth, so it is the least
/// that holds the values; `remarks` gets a line when that is in doubt. Throws Error as "NAME:LINE: cause".
/// Any thread may call it.
Lut parse_3dl(std::string_view bytes, std::string_view name, std::vector<std::string>& remarks);

}  // namespace hdrlift
