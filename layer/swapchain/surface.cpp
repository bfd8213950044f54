#include "layer/swapchain/surface.hpp"

namespace hdrlift::layer {

void Surface::listen() {
  if (!display_) return;
  // Vulkan lets only one thread at a time create a swapchain on a surface, so `asked_` needs no lock.
  if (asked_) {
    poll();
    return;
  }
  std::unique_ptr<SurfaceFeedback> feedback = SurfaceFeedback::open(display_, surface_);
  asked_ = true;
  const std::lock_guard lock(mutex_);
  feedback_ = std::move(feedback);
}

bool Surface::poll() noexcept {
  if (!display_) return false;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  return lock && feedback_ && feedback_->poll();
}

void Surface::close(bool connection_is_open) noexcept {
  const std::lock_guard lock(mutex_);
  if (connection_is_open) {
    feedback_.reset();
  } else {
    [[maybe_unused]] const SurfaceFeedback* abandoned = feedback_.release();
  }
}

std::optional<CompositorReport> Surface::report() const {
  const std::lock_guard lock(mutex_);
  return feedback_ ? std::optional(feedback_->report()) : std::nullopt;
}

}  // namespace hdrlift::layer
