#pragma once

#include <vector>

#include "tools/cli/command.hpp"
#include "tools/desktop/desktop.hpp"

/// The options by which `display` and `calibrate` are told which display is meant.
namespace hdrlift {

Option edid_option();
Option monitor_option();

/// The display of `--edid` or of `--monitor`, or else all of `desktop_displays`. Never empty: throws Error.
std::vector<DesktopDisplay> chosen_displays(const Arguments& arguments, const DisplaySettings& settings);

}  // namespace hdrlift
