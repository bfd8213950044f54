#pragma once

#include <chrono>
#include <vector>

#include "core/gpu/commands.hpp"

namespace hdrlift::layer {

class Device;
class Swapchain;

/// vkQueuePresentKHR for one of the game's queues. Vulkan lets only one thread at a time use a queue, so
/// there is no lock. Once its lists have grown, a present allocates nothing.
class Presenter {
 public:
  Presenter(Device& device, VkQueue queue, uint32_t family);

  const vk::Queue& queue() const { return queue_; }
  /// Throws only before anything has happened.
  VkResult present(const VkPresentInfoKHR& info);

 private:
  void gather(const VkPresentInfoKHR& info);
  /// Makes the real images fit to present, come what may. Returns whether `signal` will be signalled, and
  /// sets `failure` to what the game is to be told of one.
  bool process(const VkPresentInfoKHR& info, VkSemaphore signal, VkResult& failure) noexcept;
  /// Submits the passes of every lifted swapchain. When it throws, nothing was submitted.
  void run_passes(const VkPresentInfoKHR& info, VkSemaphore signal);
  VkResult give_up(const char* reason, const char* detail) noexcept;
  /// Without passes each real image shows the last frame that it got. Returns as `process` does.
  bool hand_over_unchanged(const VkPresentInfoKHR& info, VkSemaphore signal) noexcept;
  /// Gives the game its semaphores back, after a present that did not happen.
  bool undo_waits(const VkPresentInfoKHR& info, VkSemaphore signal) noexcept;
  std::shared_ptr<const vk::Completion> submit(const VkPresentInfoKHR& info, VkSemaphore signal);

  Device& device_;
  vk::Queue queue_;
  /// For each swapchain of the present; null for one that the layer does not know.
  std::vector<Swapchain*> swapchains_;
  std::vector<uint64_t> numbers_;
  std::vector<VkResult> results_;
  std::vector<VkCommandBuffer> commands_;
  std::vector<VkPipelineStageFlags> stages_;
  /// The part of this present that was spent in the driver's submit.
  std::chrono::steady_clock::duration in_driver_{};
};

}  // namespace hdrlift::layer
