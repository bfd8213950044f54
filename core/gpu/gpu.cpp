#include "core/gpu/gpu.hpp"

namespace hdrlift::vk {
namespace {

std::string describe(VkResult result) {
  switch (result) {
    case VK_ERROR_OUT_OF_HOST_MEMORY: return "out of memory";
    case VK_ERROR_OUT_OF_DEVICE_MEMORY: return "out of video memory";
    case VK_ERROR_DEVICE_LOST: return "the device was lost";
    case VK_ERROR_SURFACE_LOST_KHR: return "the window is gone";
    case VK_ERROR_INCOMPATIBLE_DRIVER: return "no Vulkan driver was found";
    case VK_ERROR_LAYER_NOT_PRESENT: return "a layer is not installed";
    case VK_ERROR_INITIALIZATION_FAILED: return "the driver refused";
    default: return strf("VkResult {}", static_cast<int>(result));
  }
}

}  // namespace

Failure::Failure(const char* call, VkResult result)
    : Error("{} failed: {}", call, describe(result)), result_(result) {}

void check(VkResult result, const char* call) {
  if (result < 0) throw Failure(call, result);
}

Gpu::Gpu(VkInstance instance, PFN_vkGetInstanceProcAddr instance_address, VkPhysicalDevice physical_device,
         VkDevice logical_device, PFN_vkGetDeviceProcAddr device_address, Adopt adopt_object)
    : physical(physical_device), device(logical_device), adopt(adopt_object) {
#define HDRLIFT_LOAD(name) name = reinterpret_cast<PFN_vk##name>(device_address(device, "vk" #name));
  HDRLIFT_DEVICE_FUNCTIONS(HDRLIFT_LOAD)
#undef HDRLIFT_LOAD
#define HDRLIFT_FIND(name) reinterpret_cast<PFN_##name>(instance_address(instance, #name))
  GetPhysicalDeviceFormatProperties = HDRLIFT_FIND(vkGetPhysicalDeviceFormatProperties);
  GetPhysicalDeviceImageFormatProperties = HDRLIFT_FIND(vkGetPhysicalDeviceImageFormatProperties);
  HDRLIFT_FIND(vkGetPhysicalDeviceProperties)(physical, &properties);
  HDRLIFT_FIND(vkGetPhysicalDeviceMemoryProperties)(physical, &memory);
  const auto list_families = HDRLIFT_FIND(vkGetPhysicalDeviceQueueFamilyProperties);
#undef HDRLIFT_FIND
  uint32_t count = 0;
  list_families(physical, &count, nullptr);
  families.resize(count);
  list_families(physical, &count, families.data());
}

bool Gpu::supports(VkFormat format, VkFormatFeatureFlags features) const {
  VkFormatProperties found{};
  GetPhysicalDeviceFormatProperties(physical, format, &found);
  return (found.optimalTilingFeatures & features) == features;
}

}  // namespace hdrlift::vk
