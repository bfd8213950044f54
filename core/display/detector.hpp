#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/display/display.hpp"
#include "core/display/monitors.hpp"
#include "core/display/resolve.hpp"
#include "core/display/surface_feedback.hpp"

namespace hdrlift {

struct DetectedDisplay {
  /// On a monitor in SDR mode the headroom is 1, whatever the other sources say.
  Display display;
  DisplaySources sources;
  /// The monitor's name, for people. Empty when unknown.
  std::string name;
  /// Nothing when there is no EDID, or no telling which of several monitors is meant.
  std::optional<Monitor> monitor;
  /// Where this monitor's calibration is, or would be. Empty when there is no telling which monitor is meant.
  Path calibration_file;
  /// One line for each source that could not be read, with the file and the cause.
  std::vector<std::string> problems;
  /// Every file and folder whose change, creation or removal could change the result.
  std::vector<Path> watched;
};

/// Resolves a display from settings, calibrations, the compositor, the database and the EDID. The environment
/// is read once, by the constructor. `detect` reads files, and any thread may call it.
class DisplayDetector {
 public:
  DisplayDetector();
  ~DisplayDetector();

  DetectedDisplay detect(const DisplaySettings& settings,
                         const std::optional<CompositorReport>& report) const;
  /// For this monitor, whatever is attached and with no word from the compositor.
  DetectedDisplay detect_monitor(const DisplaySettings& settings, const Monitor& monitor) const;
  /// The monitors in use that have an EDID.
  std::vector<Monitor> monitors() const;
  /// Whether the monitor is in SDR mode, but its compositor may turn HDR on for a full-screen HDR window.
  bool has_hdr_on_demand(const CompositorReport& report) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift
