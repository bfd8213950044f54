#include "core/display/surface_monitor.hpp"

#include "core/base/text.hpp"
#include "protocols/xdg-output-unstable-v1.h"

// This generated header gives a function the name of a struct.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#include "protocols/presentation-time.h"
#pragma GCC diagnostic pop

namespace hdrlift {
namespace {

constexpr int kPresentsBetweenQuestions = 7;
// The first with names. From version 3 the compositor would also send `done` to the game's wl_output.
constexpr uint32_t kOutputManagerVersion = 2;

}  // namespace

void SurfaceMonitor::on_registry(const wayland::Proxy& registry, const wayland::Event& event) {
  // After a monitor is unplugged, the game's next output may get the same address.
  named_ = nullptr;
  if (event.name != "global") return;
  const uint32_t name = event.arguments[0].u;
  const std::string_view interface = event.arguments[1].s;
  if (interface == wp_presentation_interface.name && !presentation_) {
    presentation_ = registry.bind(name, wp_presentation_interface, 1);
  } else if (interface == zxdg_output_manager_v1_interface.name && !output_manager_ &&
             event.arguments[2].u >= kOutputManagerVersion) {
    output_manager_ = registry.bind(name, zxdg_output_manager_v1_interface, kOutputManagerVersion);
  }
}

void SurfaceMonitor::before_present() {
  if (!presentation_ || !output_manager_ || frame_pending_ || presents_to_skip_-- > 0) return;
  presents_to_skip_ = kPresentsBetweenQuestions;
  frame_ = presentation_.create(WP_PRESENTATION_FEEDBACK, wp_presentation_feedback_interface,
                                {{.o = reinterpret_cast<wl_object*>(surface_)}, wayland::Proxy::kNew});
  frame_.listen([this](const wayland::Event& event) { on_frame(event); });
  frame_pending_ = true;
  frame_placed_ = false;
}

void SurfaceMonitor::on_frame(const wayland::Event& event) {
  if (event.name != "sync_output") {
    frame_pending_ = false;
    // Most frames of a game that outruns its monitor are never shown.
    if (event.name == "discarded") hurry();
    return;
  }
  // The output is null when the game has destroyed it since, and comes again for each time it was bound.
  wl_object* output = event.arguments[0].o;
  if (!output || std::exchange(frame_placed_, true) || output == named_) return;
  named_ = output;
  output_ = output_manager_.create(ZXDG_OUTPUT_MANAGER_V1_GET_XDG_OUTPUT, zxdg_output_v1_interface,
                                   {wayland::Proxy::kNew, {.o = output}});
  output_.listen([this](const wayland::Event& detail) {
    if (detail.name == "name") connector_ = printable(detail.arguments[0].s);
  });
}

}  // namespace hdrlift
