#pragma once

#include <string_view>

#include "core/base/files.hpp"
#include "core/display/levels.hpp"

namespace hdrlift {

/// The levels in a calibration file; none when there is no such file. Throws Error, with file and line.
Levels read_calibration(const Path& file);

/// Replaces a calibration file in one step. Throws Error, and leaves the file alone, when the levels are out
/// of range or contradict each other.
void write_calibration(const Path& file, std::string_view monitor_name, const Levels& levels);

}  // namespace hdrlift
