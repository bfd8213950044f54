#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/display/compositor.hpp"
#include "core/display/edid.hpp"

namespace hdrlift {

struct Monitor {
  /// The `monitor_id` that its calibration is stored under.
  std::string id;
  /// As the kernel names it: "HDMI-A-1". Empty for an EDID that did not come from the kernel.
  std::string connector;
  Path edid_file;
  Edid edid;
};

/// The monitors that are in use and have an EDID, by connector, from a folder laid out as /sys/class/drm.
/// Adds a line to `problems` for each EDID that cannot be read.
std::vector<Monitor> attached_monitors(const Path& drm_folder, std::vector<std::string>& problems);

/// Whether two names are of one connector. Mutter's "HDMI-1" is the kernel's "HDMI-A-1".
bool same_connector(std::string_view one, std::string_view other);

/// Whether the kernel has a connector of this name, with an EDID or without.
bool is_kernel_connector(const Path& drm_folder, std::string_view connector);

/// The monitors that a window with this report could be on, going by its values alone. Several when there is
/// no telling them apart.
std::vector<Monitor> possible_monitors(std::vector<Monitor> monitors,
                                       const std::optional<CompositorReport>& report);

/// A name for one unit in one picture mode, safe as a file name: "DEL-41490-1a2b3c4d-993nits". A mode that
/// changes the peak changes the EDID, and needs a calibration of its own.
std::string monitor_id(const Edid& edid);
/// For people. A laptop's panel has no name, and goes by its maker and product code.
std::string monitor_name(const Edid& edid);

}  // namespace hdrlift
