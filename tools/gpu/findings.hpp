#pragma once

#include <vulkan/vulkan_core.h>

#include <mutex>
#include <string>

namespace hdrlift {

/// Collects what the Khronos validation layer reports. Any thread may use it. It must outlive the instance.
class Findings {
 public:
  static constexpr const char* kLayer = "VK_LAYER_KHRONOS_validation";

  Findings();
  Findings(const Findings&) = delete;

  /// For VkInstanceCreateInfo::pNext, with VK_EXT_debug_utils enabled. It turns on the synchronization
  /// checks.
  const void* chain() const { return &features_; }
  /// Call the first after making the instance, and the second before destroying it.
  void listen(VkInstance instance);
  void stop(VkInstance instance);

  /// The warnings and errors since the last call, one to a line.
  std::string take();

 private:
  VkDebugUtilsMessengerCreateInfoEXT messenger_info_{};
  VkValidationFeaturesEXT features_{};
  VkDebugUtilsMessengerEXT messenger_{};
  std::mutex mutex_;
  std::string text_;
};

}  // namespace hdrlift
