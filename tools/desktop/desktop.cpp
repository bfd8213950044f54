#include "tools/desktop/desktop.hpp"

#include <algorithm>
#include <list>

#include "core/base/text.hpp"
#include "core/display/gamescope.hpp"
#include "core/display/host.hpp"
#include "core/display/hyprland.hpp"
#include "core/display/image_description.hpp"
#include "protocols/color-management-v1.h"

namespace hdrlift {
namespace {

constexpr uint32_t kOutputVersionWithNames = 4;

struct Output {
  wayland::Proxy output, color;
  MonitorMode mode;
  bool on_its_side = false;
  std::optional<ImageDescription> description;

  void take(const wayland::Event& event) {
    const wl_argument* arguments = event.arguments;
    if (event.name == "name") {
      mode.connector = printable(arguments[0].s);
    } else if (event.name == "geometry") {
      // Flipped or not, the quarter turns are the odd transforms.
      on_its_side = arguments[7].i % 2 != 0;
    } else if (event.name == "mode" && (arguments[0].u & WL_OUTPUT_MODE_CURRENT)) {
      mode = {mode.connector, arguments[1].i, arguments[2].i, arguments[3].i};
    }
  }
};

Compositor compositor_of(const Desktop& desktop) {
  for (const auto& [interface, version] : desktop.globals) {
    if (compositor_with(interface) != Compositor::other) return compositor_with(interface);
  }
  return compositor_of_session();
}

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

Desktop query_desktop() {
  // Without the variable libwayland would try "wayland-0", which in an X11 session is someone else's desktop.
  const auto queue = environment("WAYLAND_DISPLAY") ? wayland::Queue::connect() : nullptr;
  if (!queue) return {};

  Desktop desktop;
  wayland::Proxy registry = queue->registry();
  wayland::Proxy manager;
  std::list<Output> outputs;
  registry.listen([&](const wayland::Event& event) {
    if (event.name != "global") return;
    const uint32_t name = event.arguments[0].u;
    const std::string_view interface = event.arguments[1].s;
    desktop.globals[std::string(interface)] = event.arguments[2].u;
    if (interface == wp_color_manager_v1_interface.name) {
      manager = registry.bind(name, wp_color_manager_v1_interface, ImageDescription::kVersion);
      manager.listen([&desktop](const wayland::Event& ability) {
        if (ability.name != "done") desktop.color.note(ability.name, ability.arguments[0].u);
      });
    }
    if (interface != wl_output_interface.name) return;
    Output& added = outputs.emplace_back();
    added.output =
        registry.bind(name, wl_output_interface, std::min(event.arguments[2].u, kOutputVersionWithNames));
    added.output.listen([&added](const wayland::Event& detail) { added.take(detail); });
  });
  desktop.wayland = queue->roundtrip();
  desktop.color_management = static_cast<bool>(manager);
  // What has just been bound answers now.
  if (!desktop.wayland || !queue->roundtrip()) return desktop;
  for (const Output& output : outputs) {
    MonitorMode& mode = desktop.modes.emplace_back(output.mode);
    if (output.on_its_side) std::swap(mode.width, mode.height);
  }
  if (!manager) return desktop;

  for (Output& output : outputs) {
    output.color = manager.create(WP_COLOR_MANAGER_V1_GET_OUTPUT, wp_color_management_output_v1_interface,
                                  {wayland::Proxy::kNew, output.output.argument()});
    const ImageDescription& description = output.description.emplace(output.color.create(
        WP_COLOR_MANAGEMENT_OUTPUT_V1_GET_IMAGE_DESCRIPTION, wp_image_description_v1_interface));
    if (!queue->wait_until([&] { return description.finished(); })) break;
    if (!description.report()) continue;
    CompositorReport& report = desktop.monitors.emplace_back(*description.report());
    report.connector = output.mode.connector;
    report.compositor = compositor_of(desktop);
  }
  return desktop;
}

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
