#pragma once

#include "core/image/image.hpp"
#include "tools/calibrate/session.hpp"

namespace hdrlift::calibrate {

/// Shades of grey, as 12-bit PQ codes.
using Frame = Grid<uint16_t>;

/// The session's screen: squares of its code between squares of 10000 nits or of black, and its text.
Frame draw_screen(const Session& session, Extent size);

}  // namespace hdrlift::calibrate
