#include "core/display/surface_feedback.hpp"

#include "core/base/error.hpp"
#include "core/display/image_description.hpp"
#include "core/display/surface_description.hpp"
#include "core/display/surface_monitor.hpp"
#include "protocols/color-management-v1.h"

namespace hdrlift {
namespace {

class WaylandFeedback final : public SurfaceFeedback {
 public:
  WaylandFeedback(std::unique_ptr<wayland::Queue> queue, wl_surface* surface)
      : queue_(std::move(queue)), registry_(queue_->registry()), surface_(surface), monitor_(surface) {
    report_.compositor = compositor_of_session();
    registry_.listen([this](const wayland::Event& event) { on_registry(event); });
  }

  /// False when no answer will ever come.
  bool wait_for_first_answer() {
    if (queue_->roundtrip()) {
      if (!preferred_) return false;
      queue_->wait_until([this] { return preferred_->finished(); });
      take_answer();
    }
    return queue_->dispatch();
  }

  bool poll() noexcept override {
    try {
      connected_ = connected_ && queue_->dispatch();
      if (!connected_) return false;
      if (description_) description_->take_answer();
      bool changed = take_answer();
      // One question at a time, so that a slider that moves on every frame still gets answers.
      if (stale_ && !preferred_) {
        ask();
        connected_ = queue_->dispatch();
      }
      monitor_.before_present();
      if (report_.connector != monitor_.connector()) {
        report_.connector = monitor_.connector();
        changed = true;
      }
      return changed;
    } catch (const std::exception&) {
      return false;
    }
  }

  const CompositorReport& report() const override { return report_; }

  bool takes_hdr10() const override { return abilities_.takes_hdr10(); }

  void describe(const HdrMetadata& levels) override {
    if (!description_) description_.emplace(manager_, abilities_, surface_);
    description_->ask(levels);
    if (description_->is_set()) return;
    queue_->wait_until([this] {
      description_->take_answer();
      return !description_->waits();
    });
    if (description_->is_set()) return;
    description_.reset();
    throw Error("the compositor did not accept HDR10 for this window");
  }

  void stop_describing() noexcept override { description_.reset(); }

 private:
  void on_registry(const wayland::Event& event) {
    monitor_.on_registry(registry_, event);
    if (event.name != "global") return;
    const std::string_view interface = event.arguments[1].s;
    if (compositor_with(interface) != Compositor::other) report_.compositor = compositor_with(interface);
    if (manager_ || interface != wp_color_manager_v1_interface.name) return;
    manager_ =
        registry_.bind(event.arguments[0].u, wp_color_manager_v1_interface, ImageDescription::kVersion);
    manager_.listen([this](const wayland::Event& ability) {
      if (ability.name != "done") abilities_.note(ability.name, ability.arguments[0].u);
    });
    feedback_ = manager_.create(WP_COLOR_MANAGER_V1_GET_SURFACE_FEEDBACK,
                                wp_color_management_surface_feedback_v1_interface,
                                {wayland::Proxy::kNew, {.o = reinterpret_cast<wl_object*>(surface_)}});
    feedback_.listen([this](const wayland::Event&) {
      stale_ = true;
      monitor_.hurry();
    });
    ask();
  }

  void ask() {
    preferred_.emplace(feedback_.create(WP_COLOR_MANAGEMENT_SURFACE_FEEDBACK_V1_GET_PREFERRED,
                                        wp_image_description_v1_interface));
    stale_ = false;
  }

  /// Whether an answer came that changes the report.
  bool take_answer() {
    if (!preferred_ || !preferred_->finished()) return false;
    CompositorReport answer = preferred_->report().value_or(report_);
    preferred_.reset();
    answer.connector = report_.connector;
    answer.compositor = report_.compositor;
    return std::exchange(report_, answer) != answer;
  }

  std::unique_ptr<wayland::Queue> queue_;
  wayland::Proxy registry_, manager_, feedback_;
  wl_surface* surface_;
  SurfaceMonitor monitor_;
  std::optional<ImageDescription> preferred_;
  ColorAbilities abilities_;
  std::optional<SurfaceDescription> description_;
  bool stale_ = false;
  bool connected_ = true;
  CompositorReport report_;
};

}  // namespace

std::unique_ptr<SurfaceFeedback> SurfaceFeedback::open(wl_display* display, wl_surface* surface,
                                                       std::optional<std::chrono::milliseconds> patience) {
  auto queue = surface ? wayland::Queue::join(display) : nullptr;
  if (!queue) return nullptr;
  if (patience) queue->set_patience(*patience);
  auto feedback = std::make_unique<WaylandFeedback>(std::move(queue), surface);
  if (!feedback->wait_for_first_answer()) return nullptr;
  return feedback;
}

}  // namespace hdrlift
