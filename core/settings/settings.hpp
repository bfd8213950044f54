#pragma once

#include "core/settings/display_settings.hpp"
#include "core/settings/expand_settings.hpp"
#include "core/settings/hotkey_settings.hpp"
#include "core/settings/launch_settings.hpp"
#include "core/settings/output_settings.hpp"
#include "core/settings/tonemap_settings.hpp"

namespace hdrlift {

/// The value of every key. A plain value; each initializer is that key's default.
struct Settings {
  bool enabled = true;
  DisplaySettings display;
  ExpandSettings expand;
  TonemapSettings tonemap;
  GradeSettings grade;
  OutputSettings output;
  CaptureSettings capture;
  LaunchSettings launch;
  HotkeySettings hotkeys;

  bool operator==(const Settings&) const = default;
};

}  // namespace hdrlift
