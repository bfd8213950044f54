// Instances, devices and the queues that stand for the driver's one.
#include "tests/harness/display/internal.hpp"

namespace hdrlift::test::display {
namespace {

using layer::dispatch_key;
using Allocator = const VkAllocationCallbacks*;

template <typename CreateInfo>
std::vector<std::string> extensions_of(const CreateInfo& info) {
  return {info.ppEnabledExtensionNames, info.ppEnabledExtensionNames + info.enabledExtensionCount};
}

// The driver may lack these two. They do nothing, so that tests can see what the layer makes of the calls.
VkResult QueueBindSparse(VkQueue, uint32_t, const VkBindSparseInfo*, VkFence) {
  return VK_SUCCESS;
}

VkResult CopyMemoryToImageEXT(VkDevice, const void*) {
  return VK_SUCCESS;
}

VkResult CreateInstance(const VkInstanceCreateInfo* info, Allocator allocator, VkInstance* result) {
  if (const VkResult fault = note_call("CreateInstance")) return fault;
  auto* link = layer::loader_info<VkLayerInstanceCreateInfo>(
      info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO);
  const auto next = std::exchange(link->u.pLayerInfo, link->u.pLayerInfo->pNext)->pfnNextGetInstanceProcAddr;
  const VkResult status =
      reinterpret_cast<PFN_vkCreateInstance>(next(nullptr, "vkCreateInstance"))(info, allocator, result);
  if (status != VK_SUCCESS) return status;
  const auto instance = std::make_shared<Instance>(Instance{*result, next});
  for (const char* name :
       {"vkDestroyInstance", "vkGetPhysicalDeviceProperties", "vkEnumerateDeviceExtensionProperties"})
    instance->functions[name] = next(*result, name);
  instances().add(dispatch_key(*result), instance);
  const std::lock_guard lock(state_mutex());
  test_display().instance_extensions = extensions_of(*info);
  return status;
}

void DestroyInstance(VkInstance instance, Allocator allocator) {
  reinterpret_cast<PFN_vkDestroyInstance>(
      instances().take(dispatch_key(instance))->functions.at("vkDestroyInstance"))(instance, allocator);
}

void GetPhysicalDeviceProperties(VkPhysicalDevice physical, VkPhysicalDeviceProperties* properties) {
  reinterpret_cast<PFN_vkGetPhysicalDeviceProperties>(
      instances().find(dispatch_key(physical))->functions.at("vkGetPhysicalDeviceProperties"))(physical,
                                                                                               properties);
  properties->vendorID = test_display().vendor.value_or(properties->vendorID);
}

VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info, Allocator allocator,
                      VkDevice* result) {
  if (const VkResult fault = note_call("CreateDevice")) return fault;
  const auto from_loader = [&](VkLayerFunction function) {
    return layer::loader_info<VkLayerDeviceCreateInfo>(info->pNext,
                                                       VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO, function);
  };
  auto* link = from_loader(VK_LAYER_LINK_INFO);
  const VkLayerDeviceLink* ours = std::exchange(link->u.pLayerInfo, link->u.pLayerInfo->pNext);
  const std::shared_ptr<Instance> instance = instances().find(dispatch_key(physical));
  const float priority = 1;
  const VkDeviceQueueCreateInfo one_queue{
      .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
  VkDeviceCreateInfo passed = *info;
  // The driver lacks the display's own features. A test that asks for the driver's starts with those of 1.3.
  passed.pNext = layer::find_in_chain<VkBaseInStructure>(
      info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES);
  passed.queueCreateInfoCount = 1;
  passed.pQueueCreateInfos = &one_queue;
  const VkResult status = reinterpret_cast<PFN_vkCreateDevice>(ours->pfnNextGetInstanceProcAddr(
      instance->handle, "vkCreateDevice"))(physical, &passed, allocator, result);
  if (status != VK_SUCCESS) return status;

  const auto device = std::make_shared<Device>();
  device->next = ours->pfnNextGetDeviceProcAddr;
  device->gpu.emplace(instance->handle, instance->next, physical, *result, device->next);
  device->find<PFN_vkGetDeviceQueue>("vkGetDeviceQueue")(*result, 0, 0, &device->real_queue);
  for (auto& family : device->queues) {
    for (Queue& queue : family)
      from_loader(VK_LOADER_DATA_CALLBACK)->u.pfnSetDeviceLoaderData(*result, &queue);
  }
  devices().add(dispatch_key(*result), device);
  const std::lock_guard lock(state_mutex());
  test_display().device_extensions = extensions_of(*info);
  return status;
}

void DestroyDevice(VkDevice device, Allocator allocator) {
  drop_swapchains(device_of(device));
  devices().take(dispatch_key(device))->find<PFN_vkDestroyDevice>("vkDestroyDevice")(device, allocator);
}

void GetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue* result) {
  *result = reinterpret_cast<VkQueue>(&device_of(device).queues[family][index]);
}

VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* submits, VkFence fence) {
  if (const VkResult fault = note_call("QueueSubmit")) return fault;
  return device_is_lost() ? VK_ERROR_DEVICE_LOST : device_of(queue).submit(count, submits, fence);
}

VkResult QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* submits, VkFence fence) {
  Device& device = device_of(queue);
  const std::lock_guard lock(device.queue_mutex);
  return device.find<PFN_vkQueueSubmit2>("vkQueueSubmit2")(device.real_queue, count, submits, fence);
}

template <typename Handle>
VkResult WaitIdle(Handle handle) {
  note_call("WaitIdle", false);
  device_of(handle).wait_idle();
  return VK_SUCCESS;
}

VkResult CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo* info, Allocator allocator,
                           VkCommandPool* result) {
  VkCommandPoolCreateInfo passed = *info;
  passed.queueFamilyIndex = 0;
  return reinterpret_cast<PFN_vkCreateCommandPool>(counted_function("vkCreateCommandPool"))(
      device, &passed, allocator, result);
}

/// Destroying one is counted.
VkResult CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2* info, Allocator allocator,
                           VkRenderPass* result) {
  const VkResult status =
      device_of(device).find<PFN_vkCreateRenderPass2>("vkCreateRenderPass2")(device, info, allocator, result);
  if (status == VK_SUCCESS) note_objects(1);
  return status;
}

PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char* name) {
  HDRLIFT_OFFER(GetDeviceProcAddr)
  HDRLIFT_OFFER(DestroyDevice)
  HDRLIFT_OFFER(GetDeviceQueue)
  HDRLIFT_OFFER(QueueSubmit)
  HDRLIFT_OFFER(QueueSubmit2)
  HDRLIFT_OFFER(CreateCommandPool)
  HDRLIFT_OFFER(CreateRenderPass2)
  HDRLIFT_OFFER(QueueBindSparse)
  HDRLIFT_OFFER(CopyMemoryToImageEXT)
  HDRLIFT_OFFER_AS(QueueWaitIdle, WaitIdle<VkQueue>)
  HDRLIFT_OFFER_AS(DeviceWaitIdle, WaitIdle<VkDevice>)
  if (const PFN_vkVoidFunction function = swapchain_function(name)) return function;
  if (const PFN_vkVoidFunction function = counted_function(name)) return function;
  return device_of(device).next(device, name);
}

PFN_vkVoidFunction GetInstanceProcAddr(VkInstance instance, const char* name) {
  HDRLIFT_OFFER(GetInstanceProcAddr)
  HDRLIFT_OFFER(CreateInstance)
  HDRLIFT_OFFER(DestroyInstance)
  HDRLIFT_OFFER(CreateDevice)
  HDRLIFT_OFFER(GetPhysicalDeviceProperties)
  if (const PFN_vkVoidFunction function = surface_function(name)) return function;
  return instance ? instances().find(dispatch_key(instance))->next(instance, name) : nullptr;
}

}  // namespace

layer::Registry<const void*, Instance>& instances() {
  static layer::Registry<const void*, Instance> registry;
  return registry;
}

layer::Registry<const void*, Device>& devices() {
  static layer::Registry<const void*, Device> registry;
  return registry;
}

VkResult Device::submit(uint32_t count, const VkSubmitInfo* submits, VkFence fence) {
  const std::lock_guard lock(queue_mutex);
  return gpu->QueueSubmit(real_queue, count, submits, fence);
}

void Device::wait_idle() {
  const std::lock_guard lock(queue_mutex);
  find<PFN_vkQueueWaitIdle>("vkQueueWaitIdle")(real_queue);
}

}  // namespace hdrlift::test::display

extern "C" __attribute__((visibility("default"))) VkResult vkNegotiateLoaderLayerInterfaceVersion(
    VkNegotiateLayerInterface* pVersionStruct) {
  pVersionStruct->loaderLayerInterfaceVersion = 2;
  pVersionStruct->pfnGetInstanceProcAddr = hdrlift::test::display::GetInstanceProcAddr;
  pVersionStruct->pfnGetDeviceProcAddr = hdrlift::test::display::GetDeviceProcAddr;
  pVersionStruct->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}
