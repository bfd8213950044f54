#pragma once

#include <string_view>

#include "core/render/grade/lut.hpp"

namespace hdrlift {

/// Reads a .cube file, in Adobe's dialect or Resolve's. A 1D table, alone or as a shaper before a 3D one,
/// becomes the curve of the result. Throws Error as "NAME:LINE: cause". Any thread may call it.
Lut parse_cube(std::string_view bytes, std::string_view name);
/// Throws the same for a fault in the whole lines of `start`, the first bytes of a file.
void check_cube_start(std::string_view start, std::string_view name);

}  // namespace hdrlift
