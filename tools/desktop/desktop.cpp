#include "tools/desktop/desktop.hpp"

#include <algorithm>
#include <list>

#include "core/base/text.hpp"
#include "core/display/image_description.hpp"
#include "protocols/color-management-v1.h"

namespace hdrlift {
namespace {

constexpr uint32_t kOutputVersionWithNames = 4;

struct Output {
  wayland::Proxy output, color;
  std::string name;
  std::optional<ImageDescription> description;
};

}  // namespace

Desktop query_desktop() {
  // Without the variable libwayland would try "wayland-0", which in an X11 session is someone else's desktop.
  const auto queue = environment("WAYLAND_DISPLAY") ? wayland::Queue::connect() : nullptr;
  if (!queue) return {};

  wayland::Proxy registry = queue->registry();
  wayland::Proxy manager;
  std::list<Output> outputs;
  registry.listen([&](const wayland::Event& event) {
    if (event.name != "global") return;
    const uint32_t name = event.arguments[0].u;
    const std::string_view interface = event.arguments[1].s;
    if (interface == wp_color_manager_v1_interface.name)
      manager = registry.bind(name, wp_color_manager_v1_interface, ImageDescription::kVersion);
    if (interface != wl_output_interface.name) return;
    Output& added = outputs.emplace_back();
    added.output =
        registry.bind(name, wl_output_interface, std::min(event.arguments[2].u, kOutputVersionWithNames));
    added.output.listen([&added](const wayland::Event& detail) {
      if (detail.name == "name") added.name = printable(detail.arguments[0].s);
    });
  });
  Desktop desktop{.wayland = queue->roundtrip(), .color_management = static_cast<bool>(manager)};
  if (!manager) return desktop;

  for (Output& output : outputs) {
    output.color = manager.create(WP_COLOR_MANAGER_V1_GET_OUTPUT, wp_color_management_output_v1_interface,
                                  {wayland::Proxy::kNew, output.output.argument()});
    const ImageDescription& description = output.description.emplace(output.color.create(
        WP_COLOR_MANAGEMENT_OUTPUT_V1_GET_IMAGE_DESCRIPTION, wp_image_description_v1_interface));
    if (!queue->wait_until([&] { return description.finished(); })) break;
    if (description.report()) desktop.monitors.emplace_back(*description.report()).connector = output.name;
  }
  return desktop;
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
    displays.push_back({report.connector, report, detector.detect(settings, report)});

  if (displays.empty()) {
    const DetectedDisplay likely = detector.detect(settings, std::nullopt);
    // A file from the settings or from gamescope stands for whatever is attached.
    const std::vector<Monitor> monitors = detector.monitors();
    const bool from_file = likely.monitor && std::ranges::find(monitors, likely.monitor->edid_file,
                                                               &Monitor::edid_file) == monitors.end();
    if (from_file || monitors.size() <= 1)
      return {{likely.monitor ? likely.monitor->connector : "", {}, likely}};
    for (const Monitor& monitor : monitors)
      displays.push_back({monitor.connector, {}, detector.detect_monitor(settings, monitor)});
  }
  std::ranges::stable_partition(displays, &DesktopDisplay::hdr);
  return displays;
}

}  // namespace hdrlift
