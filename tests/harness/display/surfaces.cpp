// Surfaces, and what the physical device says of itself.
#include <atomic>
#include <cstdlib>

#include "layer/hooks/extensions.hpp"
#include "tests/harness/display/internal.hpp"

namespace hdrlift::test::display {
namespace {

using layer::answer_enumeration;

VkResult CreateSurface(VkInstance, const void*, const VkAllocationCallbacks*, VkSurfaceKHR* result) {
  static std::atomic<uintptr_t> counter = 0x5000;
  *result = reinterpret_cast<VkSurfaceKHR>(++counter);
  return VK_SUCCESS;
}

void DestroySurfaceKHR(VkInstance, VkSurfaceKHR, const VkAllocationCallbacks*) {}

VkResult GetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice, uint32_t family, VkSurfaceKHR,
                                            VkBool32* result) {
  *result = test_display().presenting_families >> family & 1;
  return note_call("GetPhysicalDeviceSurfaceSupportKHR");
}

VkResult GetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice, VkSurfaceKHR,
                                                 VkSurfaceCapabilitiesKHR* result) {
  *result = {.minImageCount = 1,
             .currentExtent = {UINT32_MAX, UINT32_MAX},
             .minImageExtent = {1, 1},
             .maxImageExtent = {16384, 16384},
             .maxImageArrayLayers = 2,
             .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
             .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
             .supportedCompositeAlpha =
                 VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR,
             .supportedUsageFlags = test_display().usage};
  return note_call("GetPhysicalDeviceSurfaceCapabilitiesKHR");
}

constexpr VkPresentModeKHR kModes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR};

VkResult GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice, VkSurfaceKHR, uint32_t* count,
                                                 VkPresentModeKHR* modes) {
  return answer_enumeration(std::size(kModes), count, modes,
                            [&](uint32_t index) { modes[index] = kModes[index]; });
}

VkResult GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice device,
                                                  const VkPhysicalDeviceSurfaceInfo2KHR*,
                                                  VkSurfaceCapabilities2KHR* result) {
  for (auto* member = static_cast<VkBaseOutStructure*>(result->pNext); member; member = member->pNext) {
    if (member->sType != VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT) continue;
    auto* compatible = reinterpret_cast<VkSurfacePresentModeCompatibilityEXT*>(member);
    GetPhysicalDeviceSurfacePresentModesKHR(device, {}, &compatible->presentModeCount,
                                            compatible->pPresentModes);
  }
  return GetPhysicalDeviceSurfaceCapabilitiesKHR(device, {}, &result->surfaceCapabilities);
}

VkResult GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice, VkSurfaceKHR, uint32_t* count,
                                            VkSurfaceFormatKHR* formats) {
  if (const VkResult fault = note_call("GetPhysicalDeviceSurfaceFormatsKHR")) return fault;
  const auto& known = test_display().formats;
  return answer_enumeration(known.size(), count, formats,
                            [&](uint32_t index) { formats[index] = known[index]; });
}

VkResult GetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR*,
                                             uint32_t* count, VkSurfaceFormat2KHR* formats) {
  const auto& known = test_display().formats;
  return answer_enumeration(known.size(), count, formats,
                            [&](uint32_t index) { formats[index].surfaceFormat = known[index]; });
}

constexpr VkQueueFamilyProperties kFamilies[] = {
    {VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 2, 36, {1, 1, 1}},
    {VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 2, 0, {1, 1, 1}},
    {VK_QUEUE_TRANSFER_BIT, 2, 0, {1, 1, 1}},
};

void GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice, uint32_t* count,
                                            VkQueueFamilyProperties* families) {
  answer_enumeration(std::size(kFamilies), count, families,
                     [&](uint32_t index) { families[index] = kFamilies[index]; });
}

void GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice, uint32_t* count,
                                             VkQueueFamilyProperties2* families) {
  answer_enumeration(std::size(kFamilies), count, families,
                     [&](uint32_t index) { families[index].queueFamilyProperties = kFamilies[index]; });
}

VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice device, const char* layer_name, uint32_t* count,
                                            VkExtensionProperties* extensions) {
  if (const VkResult fault = note_call("EnumerateDeviceExtensionProperties")) return fault;
  const auto next = reinterpret_cast<PFN_vkEnumerateDeviceExtensionProperties>(
      instances().find(layer::dispatch_key(device))->functions.at("vkEnumerateDeviceExtensionProperties"));
  if (layer_name) return next(device, layer_name, count, extensions);
  auto known = vk::enumerate<VkExtensionProperties>(
      "extensions", [&](auto... list) { return next(device, nullptr, list...); });
  const bool is_anonymous = std::getenv("TEST_ANONYMOUS_DRIVER") != nullptr;
  std::erase_if(known, [&](const VkExtensionProperties& extension) {
    const std::string_view name = extension.extensionName;
    return name == VK_EXT_HDR_METADATA_EXTENSION_NAME ||
           (is_anonymous && name == VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME);
  });
  known.push_back({VK_KHR_PRESENT_ID_EXTENSION_NAME, 1});
  known.push_back({VK_EXT_SWAPCHAIN_MAINTENANCE_1_EXTENSION_NAME, 1});
  if (test_display().has_metadata) known.push_back({VK_EXT_HDR_METADATA_EXTENSION_NAME, 2});
  return answer_enumeration(known.size(), count, extensions,
                            [&](uint32_t index) { extensions[index] = known[index]; });
}

}  // namespace

PFN_vkVoidFunction surface_function(const char* name) {
  HDRLIFT_OFFER_AS(CreateHeadlessSurfaceEXT, CreateSurface)
  HDRLIFT_OFFER_AS(CreateWaylandSurfaceKHR, CreateSurface)
  HDRLIFT_OFFER_AS(CreateXcbSurfaceKHR, CreateSurface)
  HDRLIFT_OFFER(DestroySurfaceKHR)
  HDRLIFT_OFFER(GetPhysicalDeviceSurfaceSupportKHR)
  HDRLIFT_OFFER(GetPhysicalDeviceSurfaceCapabilitiesKHR)
  HDRLIFT_OFFER(GetPhysicalDeviceSurfaceCapabilities2KHR)
  HDRLIFT_OFFER(GetPhysicalDeviceSurfacePresentModesKHR)
  HDRLIFT_OFFER(GetPhysicalDeviceSurfaceFormatsKHR)
  HDRLIFT_OFFER(GetPhysicalDeviceSurfaceFormats2KHR)
  HDRLIFT_OFFER(GetPhysicalDeviceQueueFamilyProperties)
  HDRLIFT_OFFER(GetPhysicalDeviceQueueFamilyProperties2)
  HDRLIFT_OFFER(EnumerateDeviceExtensionProperties)
  return nullptr;
}

}  // namespace hdrlift::test::display
