#include "layer/swapchain/swapchain.hpp"

#include "core/base/log.hpp"

namespace hdrlift::layer {
namespace {

Chromaticity from_vulkan(VkXYColorEXT color) {
  return {color.x, color.y};
}

/// As the compositor takes it.
VkSurfaceFormatKHR shown_format(const Situation& situation, const Decision& decision) {
  if (decision.mode == Mode::untouched) return situation.asked;
  return {decision.output.format,
          decision.layer_describes ? VK_COLOR_SPACE_HDR10_ST2084_EXT : decision.output.colorSpace};
}

}  // namespace

Swapchain::Swapchain(Session& session, std::shared_ptr<Surface> surface)
    : session_(session), surface_(std::move(surface)), planner_(session, *surface_), captures_(session) {}

const Decision& Swapchain::begin(Situation situation, const Configuration& configuration) {
  planner_.begin(std::move(situation), configuration);
  return planner_.decision();
}

void Swapchain::adopt(std::unique_ptr<Lift> lift, const Configuration& configuration) {
  plan(*lift, configuration);
  if (planner_.decision().layer_describes) surface_->start_describing();
  lift_ = std::move(lift);
  lift_->send_metadata();
  session_.note_lifted();
  // Here rather than on the session's thread, because libxcb reads the environment.
  surface_->hotkeys.configure(&configuration.loaded.settings.hotkeys);
}

void Swapchain::announce() const noexcept {
  try {
    session_.announce(planner_.status_line());
  } catch (const std::bad_alloc&) {
    // The line is ignored; `hdrlift status` still has it.
  }
}

uint64_t Swapchain::before_present() noexcept {
  if (surface_->poll()) mark_changed();
  if (surface_->trial.count_frame()) mark_changed();
  if (surface_->hotkeys.poll()) session_.wake();
  return ++surface_->frames;
}

VkResult Swapchain::after_present(VkResult result, Clock::duration own_time) noexcept {
  cpu_us_.add(std::chrono::duration<double, std::micro>(own_time).count());
  if (lift_) {
    if (const std::optional<double> milliseconds = lift_->gpu_milliseconds()) gpu_ms_.add(*milliseconds);
    if (const std::optional<Reached> reached = lift_->reached()) {
      mean_nits_ = static_cast<float>(reached->mean_nits);
      peak_nits_ = static_cast<float>(reached->peak_nits);
    }
  }
  return retired_ ? result : renewal_.answer(result);
}

void Swapchain::set_game_metadata(const VkHdrMetadataEXT& metadata) noexcept {
  const HdrMetadata given{
      .primaries = {from_vulkan(metadata.displayPrimaryRed), from_vulkan(metadata.displayPrimaryGreen),
                    from_vulkan(metadata.displayPrimaryBlue), from_vulkan(metadata.whitePoint)},
      .min_nits = metadata.minLuminance,
      .max_nits = metadata.maxLuminance,
      .max_cll_nits = metadata.maxContentLightLevel,
      .max_fall_nits = metadata.maxFrameAverageLightLevel};
  std::unique_lock lock(metadata_mutex_);
  if (game_metadata_ == given) return;
  game_metadata_ = given;
  lock.unlock();
  // Before the first frame there is nothing to stall, and that frame should already be right.
  if (!cpu_us_.get()) {
    refresh(true);
  } else {
    mark_changed();
  }
}

void Swapchain::mark_changed() noexcept {
  changed_ = true;
  session_.wake();
}

void Swapchain::leave_surface() noexcept {
  if (lift_ && !retired_) surface_->stop_describing();
}

std::vector<vk::Semaphore> Swapchain::close() noexcept {
  std::unique_lock lock(planning_mutex_);
  closed_ = true;
  const std::unique_ptr<Lift> lift = std::move(lift_);
  lock.unlock();
  if (!lift) return {};
  captures_.deliver(*lift, true);
  return lift->release_semaphores();
}

void Swapchain::plan(Lift& lift, const Configuration& configuration) {
  PlanInput input = planner_.plan_input(configuration);
  {
    const std::lock_guard lock(metadata_mutex_);
    input.source.metadata = game_metadata_;
  }
  if (planner_.decision().layer_describes) surface_->set_levels(make_plan(input).metadata);
  lift.replan(std::move(input));
  captures_.arm(lift, configuration.loaded.settings, surface_->frames);
}

void Swapchain::refresh(bool forced) noexcept {
  const std::lock_guard lock(planning_mutex_);
  if (!(changed_.exchange(false) || forced) || closed_ || planner_.gave_up() || retired_) return;
  try {
    const std::shared_ptr<const Configuration> configuration = session_.configuration();
    const bool outdated = planner_.review(*configuration);
    renewal_.want(outdated);
    if (lift_) plan(*lift_, *configuration);
    if (!outdated) announce();
  } catch (const std::exception& failure) {
    log::warning("keeping the previous settings: {}", failure.what());
  }
}

bool Swapchain::deliver_capture() noexcept {
  const std::lock_guard lock(planning_mutex_);
  if (!lift_ || !lift_->has_capture()) return false;
  if (!captures_.deliver(*lift_, false)) return true;
  // A frame that the settings name may still be to come.
  changed_ = true;
  return false;
}

void Swapchain::request_capture(bool with_scene) {
  const std::lock_guard lock(planning_mutex_);
  if (closed_) throw Error("the window has just closed");
  if (!lift_) throw Error("hdrlift does not see this game's frames: {}", planner_.decision().reason);
  captures_.request(*lift_, with_scene);
}

std::vector<Press> Swapchain::take_presses(const Settings& settings) noexcept {
  std::unique_lock lock(planning_mutex_);
  if (closed_ || retired_) return {};
  // A swapchain that is made while hdrlift is switched off is left alone, but the key must switch it on
  // again.
  const bool listens = lift_ || (!settings.enabled && session_.has_lifted());
  lock.unlock();
  surface_->hotkeys.configure(listens ? &settings.hotkeys : nullptr);
  return surface_->hotkeys.take_presses();
}

std::optional<WindowStatus> Swapchain::status() {
  const std::lock_guard lock(planning_mutex_);
  if (closed_ || retired_) return std::nullopt;
  const Situation& situation = planner_.situation();
  const Decision& decision = planner_.decision();
  return WindowStatus{
      .mode = name_of(decision.mode),
      .reason = decision.reason,
      .size = situation.size,
      .game_format = describe(situation.asked),
      .output_format = describe(shown_format(situation, decision)),
      .display = planner_.display(),
      .frames = surface_->frames,
      .gpu_ms = gpu_ms_.get(),
      .cpu_us = cpu_us_.get(),
      .reached = peak_nits_ < 0 ? std::nullopt : std::optional(Reached{peak_nits_, mean_nits_}),
      .scene = lift_ ? lift_->scene_status() : std::nullopt};
}

std::vector<Path> Swapchain::watched() {
  const std::lock_guard lock(planning_mutex_);
  return planner_.display().watched;
}

}  // namespace hdrlift::layer
