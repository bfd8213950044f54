#include "core/display/desktop_query.hpp"

#include <algorithm>
#include <list>

#include "core/base/text.hpp"
#include "core/display/gamescope.hpp"
#include "core/display/image_description.hpp"
#include "protocols/color-management-v1.h"

namespace hdrlift {
namespace {

constexpr std::chrono::milliseconds kPatienceInAGame{1000};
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

Desktop ask_desktop(wayland::Queue& queue) {
  Desktop desktop;
  wayland::Proxy registry = queue.registry();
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
  desktop.wayland = queue.roundtrip();
  desktop.color_management = static_cast<bool>(manager);
  // What has just been bound answers now.
  if (!desktop.wayland || !queue.roundtrip()) return desktop;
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
    if (!queue.wait_until([&] { return description.finished(); })) break;
    if (!description.report()) continue;
    CompositorReport& report = desktop.monitors.emplace_back(*description.report());
    report.connector = output.mode.connector;
    report.compositor = compositor_of(desktop);
  }
  return desktop;
}

}  // namespace

Desktop query_desktop() {
  // Without the variable libwayland would try "wayland-0", which in an X11 session is someone else's desktop.
  const auto queue = environment("WAYLAND_DISPLAY") ? wayland::Queue::connect() : nullptr;
  return queue ? ask_desktop(*queue) : Desktop();
}

bool desktop_is_surely_sdr(const DisplayDetector& detector) {
  // Connecting would use up a socket that was handed to the game.
  if (in_gamescope() || environment("WAYLAND_SOCKET")) return false;
  if (!environment("WAYLAND_DISPLAY"))
    return environment("DISPLAY") && environment("XDG_SESSION_TYPE") != "wayland";
  const auto queue = wayland::Queue::connect(wayland::Loading::only_if_loaded);
  if (!queue) return false;
  queue->set_patience(kPatienceInAGame);
  const Desktop desktop = ask_desktop(*queue);
  if (!desktop.color_management) return desktop.wayland;
  const bool knows_all = !desktop.monitors.empty() && desktop.monitors.size() == desktop.modes.size();
  return knows_all && std::ranges::none_of(desktop.monitors, [&](const CompositorReport& report) {
           return report.hdr || detector.has_hdr_on_demand(report);
         });
}

}  // namespace hdrlift
