#include "tools/gpu/compute_device.hpp"

#include <algorithm>

namespace hdrlift {
namespace {

struct Choice {
  VkPhysicalDevice device = nullptr;
  uint32_t family = 0;
  int rank = -1;
};

int rank_of(VkPhysicalDeviceType type) {
  switch (type) {
    case VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU: return 3;
    case VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU: return 2;
    case VK_PHYSICAL_DEVICE_TYPE_CPU: return 0;
    default: return 1;
  }
}

Choice choose(VkInstance instance, const std::string& name) {
  uint32_t count = 0;
  // With no usable driver, some loaders fail here and others list nothing.
  if (vkEnumeratePhysicalDevices(instance, &count, nullptr) < 0) count = 0;
  std::vector<VkPhysicalDevice> devices(count);
  if (count > 0)
    vk::check(vkEnumeratePhysicalDevices(instance, &count, devices.data()), "vkEnumeratePhysicalDevices");
  Choice best;
  std::vector<std::string> names;
  for (VkPhysicalDevice device : devices) {
    VkPhysicalDeviceProperties properties{};
    vkGetPhysicalDeviceProperties(device, &properties);
    names.emplace_back(properties.deviceName);
    if (lower(names.back()).find(lower(name)) == std::string::npos) continue;
    vkGetPhysicalDeviceQueueFamilyProperties(device, &count, nullptr);
    std::vector<VkQueueFamilyProperties> families(count);
    vkGetPhysicalDeviceQueueFamilyProperties(device, &count, families.data());
    for (uint32_t family = 0; family < count; ++family) {
      const int rank = rank_of(properties.deviceType);
      if ((families[family].queueFlags & VK_QUEUE_COMPUTE_BIT) && rank > best.rank)
        best = {device, family, rank};
    }
  }
  if (names.empty()) {
    throw Error(
        "no Vulkan device was found. Install your GPU's driver, or mesa-vulkan-drivers to run on the CPU");
  }
  if (!best.device)
    throw Error("no Vulkan device is called \"{}\"; there is: {}", printable(name), join(names, ", "));
  return best;
}

bool has_extension(VkPhysicalDevice device, std::string_view name) {
  const auto extensions = vk::enumerate<VkExtensionProperties>(
      "vkEnumerateDeviceExtensionProperties",
      [&](auto... list) { return vkEnumerateDeviceExtensionProperties(device, nullptr, list...); });
  return std::any_of(extensions.begin(), extensions.end(),
                     [&](const VkExtensionProperties& extension) { return extension.extensionName == name; });
}

}  // namespace

void VulkanHandles::destroy() {
  if (device) vkDestroyDevice(std::exchange(device, nullptr), nullptr);
  if (!instance) return;
  findings.stop(instance);
  vkDestroyInstance(std::exchange(instance, nullptr), nullptr);
}

ComputeDevice::ComputeDevice(const std::string& name, bool validate) {
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .pApplicationName = "hdrlift",
                                      .apiVersion = VK_API_VERSION_1_1};
  const char* const debug_utils = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
  const VkInstanceCreateInfo instance_info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                           .pNext = validate ? handles_.findings.chain() : nullptr,
                                           .pApplicationInfo = &application,
                                           .enabledLayerCount = validate,
                                           .ppEnabledLayerNames = &Findings::kLayer,
                                           .enabledExtensionCount = validate,
                                           .ppEnabledExtensionNames = &debug_utils};
  VkInstance instance = nullptr;
  const VkResult created = vkCreateInstance(&instance_info, nullptr, &instance);
  if (created == VK_ERROR_INCOMPATIBLE_DRIVER) {
    throw Error(
        "no Vulkan driver was found. Install your GPU's driver, or mesa-vulkan-drivers to run on the CPU");
  }
  vk::check(created, "vkCreateInstance");
  handles_.instance = instance;
  if (validate) handles_.findings.listen(instance);

  const Choice choice = choose(instance, name);
  const char* const statistics = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
  has_statistics_ = has_extension(choice.device, statistics);
  const VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR feature{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
      .pipelineExecutableInfo = VK_TRUE};
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue_info{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueFamilyIndex = choice.family,
                                           .queueCount = 1,
                                           .pQueuePriorities = &priority};
  const VkDeviceCreateInfo device_info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                       .pNext = has_statistics_ ? &feature : nullptr,
                                       .queueCreateInfoCount = 1,
                                       .pQueueCreateInfos = &queue_info,
                                       .enabledExtensionCount = has_statistics_,
                                       .ppEnabledExtensionNames = &statistics};
  VkDevice device = nullptr;
  vk::check(vkCreateDevice(choice.device, &device_info, nullptr, &device), "vkCreateDevice");
  handles_.device = device;
  gpu_.emplace(instance, vkGetInstanceProcAddr, choice.device, device, vkGetDeviceProcAddr);
  VkQueue queue = nullptr;
  vkGetDeviceQueue(device, choice.family, 0, &queue);
  queue_.emplace(*gpu_, queue, choice.family);
}

std::shared_ptr<const vk::Completion> ComputeDevice::run(VkCommandBuffer commands) {
  auto completion = queue_->submit(
      {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands});
  vk::check(vkQueueWaitIdle(queue_->get()), "vkQueueWaitIdle");
  if (const std::string found = handles_.findings.take(); !found.empty())
    throw Error("validation: {}", found);
  return completion;
}

}  // namespace hdrlift
