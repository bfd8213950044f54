#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>

namespace hdrlift::layer {

/// Asks a game to make a new swapchain, through the results of its presents. Many games do so when theirs is
/// suboptimal. The others are told, once, that it is out of date.
class Renewal {
 public:
  /// Any thread may call it.
  void want(bool wanted) noexcept { wanted_ = wanted; }

  /// What the game is told of a present that gave `result`. Only the presenting thread may call it.
  VkResult answer(VkResult result) noexcept {
    if (!wanted_) {
      frames_ = 0;
      return result;
    }
    if (result < 0 || frames_ > kSuboptimalFrames) return result;
    return frames_++ < kSuboptimalFrames ? VK_SUBOPTIMAL_KHR : VK_ERROR_OUT_OF_DATE_KHR;
  }

 private:
  static constexpr uint32_t kSuboptimalFrames = 3;

  std::atomic<bool> wanted_ = false;
  uint32_t frames_ = 0;
};

}  // namespace hdrlift::layer
