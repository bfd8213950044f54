#pragma once

#include <functional>
#include <list>
#include <memory>
#include <optional>

#include "core/gpu/commands.hpp"
#include "tools/gpu/compute_device.hpp"

namespace hdrlift::test {

struct GameOptions {
  std::vector<const char*> layers;
  /// Collects the findings of the validation layer, which `layers` must name.
  bool validate = false;
  /// Without one, there is no VkApplicationInfo at all.
  std::optional<uint32_t> api_version = VK_API_VERSION_1_1;
  const char* engine = nullptr;
  std::vector<const char*> instance_extensions{VK_KHR_SURFACE_EXTENSION_NAME,
                                               VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME};
  std::vector<const char*> device_extensions{VK_KHR_SWAPCHAIN_EXTENSION_NAME};
  const void* device_chain = nullptr;
  /// One queue is made for each entry, in rising order of family.
  std::vector<uint32_t> families{0};
  /// Returns something that lives for as long as the game makes calls that concern no layer.
  std::function<std::shared_ptr<void>()> own_calls = [] { return nullptr; };
};

/// A Vulkan instance and device, made through the real loader as a game makes them. Throws vk::Failure.
class Game {
 public:
  explicit Game(GameOptions chosen);

  /// Destroys the device and the instance, and returns all that validation has found.
  std::string finish();
  vk::Queue& queue(size_t index = 0) { return *std::next(queues_.begin(), static_cast<ptrdiff_t>(index)); }
  VkInstance instance() const { return handles_.instance; }
  VkDevice device() const { return handles_.device; }
  const vk::Gpu& gpu() const { return *gpu_; }

  template <typename Function>
  Function find(const char* name) const {
    return reinterpret_cast<Function>(vkGetDeviceProcAddr(device(), name));
  }

  const GameOptions options;

 private:
  VulkanHandles handles_;
  std::optional<vk::Gpu> gpu_;
  std::list<vk::Queue> queues_;
};

}  // namespace hdrlift::test
