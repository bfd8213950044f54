#pragma once

#include "core/base/files.hpp"
#include "core/display/compositor.hpp"

/// KWin gives Windows HDR a white and a peak of its own, from kwinrc, and its feedback does not show that.
namespace hdrlift {

/// Whether KWin takes every colour description from the program in this file for Windows HDR.
bool kwin_takes_for_windows(const Path& program);

/// The user's kwinrc.
Path kwin_settings_file();

/// `report` as it holds for such a window. KWin's defaults stand in for what `settings_file` does not give.
CompositorReport with_windows_levels(CompositorReport report, const Path& settings_file);

}  // namespace hdrlift
