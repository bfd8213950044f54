#pragma once

#include <string>
#include <vector>

#include "core/control/manifests.hpp"
#include "tools/cli/games.hpp"
#include "tools/desktop/desktop.hpp"
#include "tools/doctor/drivers.hpp"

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
/// Where the compositor takes HDR10, the layer needs no HDR colour space from the driver.
Findings check_drivers(const std::vector<Driver>& drivers, bool compositor_takes_hdr10 = false);
Findings check_desktop(const Desktop& desktop, const std::vector<DesktopDisplay>& displays);
/// Inside gamescope, its Vulkan layer. On a desktop with HDR, whether it is there for games on X11.
Findings check_gamescope(const Desktop& desktop, const std::vector<Manifest>& visible);
Findings check_opengl(const std::vector<OpenGlGame>& running);
Findings check_settings();

}  // namespace hdrlift
