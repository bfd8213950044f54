#include "tests/harness/game.hpp"

#include <map>

namespace hdrlift::test {

Game::Game(GameOptions chosen) : options(std::move(chosen)) {
  std::vector<const char*> extensions = options.instance_extensions;
  if (options.validate) extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .pEngineName = options.engine,
                                      .apiVersion = options.api_version.value_or(0)};
  const VkInstanceCreateInfo instance_info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                           .pNext = options.validate ? handles_.findings.chain() : nullptr,
                                           .pApplicationInfo = options.api_version ? &application : nullptr,
                                           .enabledLayerCount = static_cast<uint32_t>(options.layers.size()),
                                           .ppEnabledLayerNames = options.layers.data(),
                                           .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                           .ppEnabledExtensionNames = extensions.data()};
  VkInstance made_instance = nullptr;
  vk::check(vkCreateInstance(&instance_info, nullptr, &made_instance), "vkCreateInstance");
  handles_.instance = made_instance;
  if (options.validate) handles_.findings.listen(instance());
  VkPhysicalDevice physical = nullptr;
  uint32_t count = 1;
  vk::check(vkEnumeratePhysicalDevices(instance(), &count, &physical), "vkEnumeratePhysicalDevices");
  vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, nullptr);

  std::map<uint32_t, uint32_t> counts;
  for (const uint32_t family : options.families) ++counts[family];
  const std::vector<float> priorities(options.families.size(), 1);
  std::vector<VkDeviceQueueCreateInfo> queue_infos;
  queue_infos.reserve(counts.size());
  for (const auto& [family, queues] : counts) {
    queue_infos.push_back(
        {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, family, queues, priorities.data()});
  }
  const VkDeviceCreateInfo device_info{
      .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
      .pNext = options.device_chain,
      .queueCreateInfoCount = static_cast<uint32_t>(queue_infos.size()),
      .pQueueCreateInfos = queue_infos.data(),
      .enabledExtensionCount = static_cast<uint32_t>(options.device_extensions.size()),
      .ppEnabledExtensionNames = options.device_extensions.data()};
  VkDevice made_device = nullptr;
  vk::check(vkCreateDevice(physical, &device_info, nullptr, &made_device), "vkCreateDevice");
  handles_.device = made_device;
  gpu_.emplace(instance(), vkGetInstanceProcAddr, physical, device(), vkGetDeviceProcAddr);
  for (const auto& [family, queues] : counts) {
    for (uint32_t index = 0; index < queues; ++index) {
      VkQueue queue = nullptr;
      vkGetDeviceQueue(device(), family, index, &queue);
      queues_.emplace_back(*gpu_, queue, family);
    }
  }
}

std::string Game::finish() {
  queues_.clear();
  handles_.destroy();
  return handles_.findings.take();
}

}  // namespace hdrlift::test
