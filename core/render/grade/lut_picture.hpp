#pragma once

#include <string>

#include "core/render/grade/lut.hpp"

/// Tables that are stored as pictures. Any thread may call these.
namespace hdrlift {

/// Reads N squares of NxN in a row, a column or a grid, or a Hald picture. Where several layouts have the
/// picture's size, the one in which the table is smooth is right. Adds a line to `remarks` when green or blue
/// turns out to run backwards. Throws Error when the picture has another shape, or its layout is ambiguous.
Lut lut_from_picture(const Image& signal, int bits, std::vector<std::string>& remarks);

/// The strip that changes nothing, `size` squares wide.
Bitmap neutral_strip(uint32_t size);

}  // namespace hdrlift
