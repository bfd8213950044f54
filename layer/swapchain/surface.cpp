#include "layer/swapchain/surface.hpp"

namespace hdrlift::layer {

void Surface::listen() {
  // Vulkan lets only one thread at a time create a swapchain on a surface, so `asked_` needs no lock.
  if (asked_) {
    poll();
    return;
  }
  auto feedback = display_ ? SurfaceFeedback::open(display_, surface_) : nullptr;
  auto gamescope = x11_window_ ? GamescopeFeedback::open(x11_window_) : nullptr;
  asked_ = true;
  const std::lock_guard lock(mutex_);
  feedback_ = std::move(feedback);
  gamescope_ = std::move(gamescope);
}

bool Surface::poll() noexcept {
  if (platform_ == Platform::other) return false;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) return false;
  if (!feedback_) return gamescope_ && gamescope_->poll();
  try {
    if (describing_) feedback_->describe(levels_);
  } catch (const std::exception&) {
    // ignored: the earlier description stays, and the next frame asks again.
  }
  return feedback_->poll();
}

void Surface::examine(Situation& situation) const {
  situation.platform = platform_;
  const std::lock_guard lock(mutex_);
  if (!feedback_) return;
  situation.has_color_management = true;
  situation.compositor_takes_hdr10 = feedback_->takes_hdr10();
  situation.color_users = find_color_users(display_);
}

void Surface::start_describing() {
  const std::lock_guard lock(mutex_);
  feedback_->describe(levels_);
  describing_ = true;
}

void Surface::stop_describing() noexcept {
  const std::lock_guard lock(mutex_);
  describing_ = false;
  if (feedback_) feedback_->stop_describing();
}

WindowState Surface::state() const {
  const std::lock_guard lock(mutex_);
  if (feedback_) return {.report = feedback_->report()};
  if (!gamescope_) return {};
  const GamescopeFeedback::State state = gamescope_->state();
  return {.report = state.report, .offscreen = state.offscreen};
}

void Surface::set_levels(const HdrMetadata& levels) {
  const std::lock_guard lock(mutex_);
  levels_ = levels;
}

void Surface::close(bool connection_is_open) noexcept {
  hotkeys.close(connection_is_open);
  const std::lock_guard lock(mutex_);
  gamescope_.reset();
  if (connection_is_open) {
    feedback_.reset();
  } else {
    [[maybe_unused]] const SurfaceFeedback* abandoned = feedback_.release();
  }
}

}  // namespace hdrlift::layer
