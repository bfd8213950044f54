#pragma once

#include <string>
#include <vector>

#include "tools/desktop/desktop.hpp"
#include "tools/doctor/drivers.hpp"
#include "tools/doctor/manifests.hpp"

/// The judgements of `hdrlift doctor`, apart from the probes, so that they can be tested on any machine.
namespace hdrlift {

struct Finding {
  /// A failure has to be put right. With a warning, some games may not get HDR, or not at their best.
  enum class Level { ok, warning, failure };

  Level level = Level::ok;
  std::string text;
  /// What to do about a warning or a failure.
  std::string fix;
};
using Findings = std::vector<Finding>;

/// `visible` is what the loader finds by itself, and `own` what came with this command.
Findings check_layer(const std::vector<Manifest>& visible, const std::vector<Manifest>& own);
Findings check_other_layers(const std::vector<Manifest>& visible);
Findings check_drivers(const std::vector<Driver>& drivers);
Findings check_desktop(const Desktop& desktop, const std::vector<DesktopDisplay>& displays);
Findings check_settings();

}  // namespace hdrlift
