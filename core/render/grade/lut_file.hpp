#pragma once

#include "core/base/files.hpp"
#include "core/render/grade/lut.hpp"

namespace hdrlift {

/// Reads a .cube file, a .3dl file or a picture of a table, and adds to `remarks` what it had to assume.
/// Throws Error, naming the file. Any thread may call it.
Lut read_lut(const Path& file, std::vector<std::string>& remarks);

}  // namespace hdrlift
