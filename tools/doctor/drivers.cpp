#include "tools/doctor/drivers.hpp"

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <cstdio>
#include <memory>

namespace hdrlift {
namespace {

template <typename Item, typename Function, typename... Arguments>
std::vector<Item> enumerate(Function function, Arguments... arguments) {
  uint32_t count = 0;
  if (function(arguments..., &count, nullptr) < 0) return {};
  std::vector<Item> items(count);
  if (function(arguments..., &count, items.data()) < 0) return {};
  items.resize(count);
  return items;
}

bool has(const std::vector<VkExtensionProperties>& extensions, std::string_view name) {
  return std::ranges::any_of(extensions,
                             [&](const auto& extension) { return name == extension.extensionName; });
}

Driver describe(VkPhysicalDevice device, bool has_color_spaces) {
  const auto extensions =
      enumerate<VkExtensionProperties>(vkEnumerateDeviceExtensionProperties, device, nullptr);
  VkPhysicalDeviceDriverProperties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  VkPhysicalDeviceProperties2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
  if (has(extensions, VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME)) all.pNext = &driver;
  vkGetPhysicalDeviceProperties2(device, &all);

  const std::string info = driver.driverInfo;
  const bool is_mesa = info.starts_with("Mesa");

  Driver result{
      .device = all.properties.deviceName,
      .description = is_mesa ? info : driver.driverName + (" " + info),
      .is_mesa = is_mesa,
      .is_software = all.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU,
      .has_hdr_extensions = has_color_spaces && has(extensions, VK_EXT_HDR_METADATA_EXTENSION_NAME)};
  // lavapipe has not always put the release in driverVersion.
  // NOLINTNEXTLINE(bugprone-unchecked-string-to-number-conversion): without a match, driverVersion stands
  if (is_mesa) std::sscanf(info.c_str(), "Mesa %u.%u", &result.major, &result.minor);
  return result;
}

}  // namespace

std::vector<Driver> query_drivers() {
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .pApplicationName = "hdrlift",
                                      .apiVersion = VK_API_VERSION_1_1};
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .pApplicationInfo = &application};
  VkInstance instance = VK_NULL_HANDLE;
  if (vkCreateInstance(&info, nullptr, &instance) != VK_SUCCESS) return {};
  const auto destroy = [](VkInstance owned) { vkDestroyInstance(owned, nullptr); };
  const std::unique_ptr<VkInstance_T, decltype(destroy)> owner(instance);

  const bool has_color_spaces =
      has(enumerate<VkExtensionProperties>(vkEnumerateInstanceExtensionProperties, nullptr),
          VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  std::vector<Driver> drivers;
  for (VkPhysicalDevice device : enumerate<VkPhysicalDevice>(vkEnumeratePhysicalDevices, instance)) {
    drivers.push_back(describe(device, has_color_spaces));
  }
  return drivers;
}

}  // namespace hdrlift
