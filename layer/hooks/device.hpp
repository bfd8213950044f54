#pragma once

#include <atomic>
#include <list>

#include "core/render/pipelines.hpp"
#include "layer/hooks/instance.hpp"
#include "layer/hooks/tracking.hpp"
#include "layer/swapchain/presenter.hpp"

// clang-format off
#define HDRLIFT_SWAPCHAIN_FUNCTIONS(X)                                                                        \
  X(DestroyDevice) X(CreateSwapchainKHR) X(DestroySwapchainKHR) X(GetSwapchainImagesKHR) X(QueuePresentKHR)   \
  X(SetHdrMetadataEXT) X(BindImageMemory2) X(BindImageMemory2KHR)
// clang-format on

namespace hdrlift::layer {

class Swapchain;

/// A game's device, with the functions of the layer beneath. Any thread may use it.
class Device {
 public:
  /// Finds the device of a VkDevice or a VkQueue by its dispatch_key().
  static Registry<const void*, Device>& all();
  static VkResult create(VkPhysicalDevice physical, const VkDeviceCreateInfo& info,
                         const VkAllocationCallbacks* allocator, VkDevice* result);
  static void destroy(VkDevice device, const VkAllocationCallbacks* allocator) noexcept;

  /// Made on first use, so that a game that stays in SDR has none of the layer's objects.
  Pipelines& pipelines();
  /// Null for a queue that the device was not made with.
  Presenter* presenter(VkQueue queue);
  /// Whether one of the game's queues can both run compute work and present to `surface`.
  bool can_compute_for(VkSurfaceKHR surface) const;

  std::shared_ptr<Instance> instance;
  std::shared_ptr<Session> session;
  PFN_vkGetDeviceProcAddr next_address = nullptr;
  std::optional<vk::Gpu> gpu;
  /// SetHdrMetadataEXT is null when the driver lacks it.
  HDRLIFT_SWAPCHAIN_FUNCTIONS(HDRLIFT_DECLARE_FUNCTION)
  /// The game has enabled VK_EXT_hdr_metadata, the driver's or the layer's.
  bool game_sets_metadata = false;
  bool has_format_lists = false;
  /// The game can bind images of its own to a swapchain's memory, and has made one for that.
  bool has_aliasing = false;
  std::atomic<bool> aliases_swapchains = false;
  bool has_several_gpus = false;

  /// Null when the game's commands are not followed, for the reason in `untracked`.
  std::unique_ptr<Tracking> tracking;
  std::string untracked;

  /// Once presenting has gone wrong, why. New swapchains are then left alone.
  std::atomic<const char*> given_up = nullptr;
  Registry<VkSwapchainKHR, Swapchain> swapchains;

 private:
  void find_queues(const VkDeviceCreateInfo& info);

  std::list<Presenter> presenters_;
  std::mutex pipelines_mutex_;
  std::optional<Pipelines> pipelines_;
};

/// For a VkDevice, a VkQueue or a VkCommandBuffer of a device that the layer knows.
template <typename Handle>
Device& device_of(Handle handle) {
  return *Device::all().find(dispatch_key(handle));
}

}  // namespace hdrlift::layer
