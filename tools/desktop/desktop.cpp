#include "tools/desktop/desktop.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/display/gamescope.hpp"
#include "core/display/host.hpp"
#include "core/display/hyprland.hpp"

namespace hdrlift {
namespace {

/// For a desktop that describes no monitor.
std::vector<DesktopDisplay> undescribed_displays(const DisplaySettings& settings,
                                                 const DisplayDetector& detector) {
  const auto gamescope = GamescopeFeedback::open();
  const auto report = gamescope ? std::optional(gamescope->state().report) : std::nullopt;
  const DetectedDisplay likely = detector.detect(settings, report);
  // A file from the settings or from gamescope stands for whatever is attached.
  const std::vector<Monitor> monitors = detector.monitors();
  const bool from_file = likely.monitor && std::ranges::find(monitors, likely.monitor->edid_file,
                                                             &Monitor::edid_file) == monitors.end();
  if (report || from_file || monitors.size() <= 1)
    return {{likely.monitor ? likely.monitor->connector : "", report, likely}};
  std::vector<DesktopDisplay> displays;
  displays.reserve(monitors.size());
  for (const Monitor& monitor : monitors)
    displays.push_back({monitor.connector, {}, detector.detect_monitor(settings, monitor)});
  return displays;
}

}  // namespace

std::map<std::string, std::string> host_variables(const Desktop& desktop) {
  const auto hdr = std::ranges::find(desktop.monitors, true, &CompositorReport::hdr);
  if (hdr != desktop.monitors.end()) {
    CompositorReport report = *hdr;
    if (report.compositor == Compositor::hyprland)
      report.sdr_white_nits = ask_hyprland_white(hyprland_socket(), report.connector);
    return {{kHostDisplayVariable, encode_host_report(report)}};
  }
  const DisplayDetector detector;
  for (const CompositorReport& report : desktop.monitors) {
    if (!detector.has_hdr_on_demand(report)) continue;
    // Its levels are those of SDR mode, so the EDID has to give the rest.
    return {{kHostDisplayVariable, encode_host_report({.connector = report.connector,
                                                       .compositor = report.compositor,
                                                       .sdr_white_nits = kReferenceWhiteNits})}};
  }
  return {};
}

std::string DesktopDisplay::title() const {
  if (!detected.monitor) return connector.empty() ? "Unknown display" : connector;
  return connector.empty() ? detected.name : strf("{} on {}", detected.name, connector);
}

std::vector<DesktopDisplay> desktop_displays(const DisplaySettings& settings, const Desktop& desktop) {
  const DisplayDetector detector;
  std::vector<DesktopDisplay> displays;
  displays.reserve(desktop.monitors.size());
  for (const CompositorReport& report : desktop.monitors)
    displays.push_back(
        {report.connector, report, detector.detect(settings, report), detector.has_hdr_on_demand(report)});

  if (displays.empty()) displays = undescribed_displays(settings, detector);
  for (DesktopDisplay& display : displays)
    display.on_sdr_desktop = desktop.wayland && !desktop.color_management && !in_gamescope();
  std::ranges::stable_partition(displays, &DesktopDisplay::hdr);
  return displays;
}

}  // namespace hdrlift
