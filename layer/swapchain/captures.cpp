#include "layer/swapchain/captures.hpp"

#include "core/base/log.hpp"

namespace hdrlift::layer {

void Captures::request(Lift& lift, bool with_scene) {
  with_scene_ = with_scene || (requested_ && with_scene_);
  lift.arm_capture(0, with_scene_);
  requested_ = true;
}

void Captures::arm(Lift& lift, const Settings& settings, uint64_t presented) const {
  try {
    const auto frame = static_cast<uint64_t>(settings.capture.frame.value_or(0));
    if (requested_) {
      lift.arm_capture(0, with_scene_);
    } else if (frame > presented) {
      lift.arm_capture(frame, true);
    } else {
      lift.disarm_capture();
    }
  } catch (const Error& failure) {
    log::warning("cannot capture: {}", failure.what());
  }
}

bool Captures::deliver(Lift& lift, bool wait) noexcept {
  try {
    auto taken = lift.take_capture(wait);
    if (!taken) return false;
    session_.captured(std::move(taken->first), taken->second);
  } catch (const std::exception& failure) {
    log::warning("cannot capture: {}", failure.what());
  }
  requested_ = false;
  return true;
}

}  // namespace hdrlift::layer
