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
  /// Submits the passes of every lifted swapchain. Returns the result that the game gets for a failure.
  VkResult run_passes(const VkPresentInfoKHR& info, VkSemaphore signal) noexcept;
  /// After a failure, makes the real images fit to present. Returns whether `signal` will be signalled.
  bool hand_over_blank(const VkPresentInfoKHR& info, VkSemaphore signal) noexcept;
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
