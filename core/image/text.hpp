#pragma once

#include <string_view>

#include "core/image/image.hpp"

/// Text in a small stroke font, smooth at any size. `line_height` is in pixels; 12 is the least that reads
/// well. A newline starts a new line, and a character outside ASCII shows as "?". Any thread may call these.
namespace hdrlift {

/// How much of each pixel is ink, from 0 to 255.
using Coverage = Grid<uint8_t>;

/// The box that holds all the ink of `text`.
Extent measure_text(std::string_view text, double line_height);
/// Adds `text` with the top left corner of its box at (left, top). What falls outside `canvas` is left out.
void draw_text(Coverage& canvas, std::string_view text, double left, double top, double line_height);
/// `text` alone, in its box.
Coverage render_text(std::string_view text, double line_height);

}  // namespace hdrlift
