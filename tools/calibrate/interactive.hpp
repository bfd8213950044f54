#pragma once

#include <optional>

#include "core/display/levels.hpp"
#include "tools/desktop/desktop.hpp"

namespace hdrlift::calibrate {

/// Takes the user through the three screens on this display. Nothing when they cancel. Throws Error.
std::optional<Levels> measure(const DesktopDisplay& display);

}  // namespace hdrlift::calibrate
