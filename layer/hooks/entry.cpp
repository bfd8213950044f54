// The functions that the loader sees. Each finds its object and hands over; no exception leaves this file.
#include <vulkan/vulkan_core.h>

#include "layer/hooks/boundary.hpp"
#include "layer/hooks/device.hpp"
#include "layer/hooks/extensions.hpp"
#include "layer/hooks/loader_link.hpp"
#include "layer/hooks/surfaces.hpp"
#include "layer/swapchain/creation.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace hdrlift::layer {
namespace {

VKAPI_ATTR VkResult VKAPI_CALL CreateInstance(const VkInstanceCreateInfo* info, Allocator allocator,
                                              VkInstance* result) {
  return guarded([&] { return Instance::create(*info, allocator, result); });
}

VKAPI_ATTR void VKAPI_CALL DestroyInstance(VkInstance instance, Allocator allocator) {
  Instance::destroy(instance, allocator);
}

VKAPI_ATTR VkResult VKAPI_CALL EnumerateDeviceExtensionProperties(VkPhysicalDevice device, const char* layer,
                                                                  uint32_t* count,
                                                                  VkExtensionProperties* extensions) {
  return guarded([&] { return instance_of(device).list_extensions(device, layer, count, extensions); });
}

VKAPI_ATTR VkResult VKAPI_CALL CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                                            Allocator allocator, VkDevice* result) {
  return guarded([&] { return Device::create(physical, *info, allocator, result); });
}

VKAPI_ATTR void VKAPI_CALL DestroyDevice(VkDevice device, Allocator allocator) {
  Device::destroy(device, allocator);
}

VKAPI_ATTR VkResult VKAPI_CALL CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                                  Allocator allocator, VkSwapchainKHR* result) {
  return guarded([&] { return create_swapchain(device_of(device), *info, allocator, result); });
}

VKAPI_ATTR void VKAPI_CALL DestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain,
                                               Allocator allocator) {
  destroy_swapchain(device_of(device), swapchain, allocator);
}

VKAPI_ATTR VkResult VKAPI_CALL GetSwapchainImagesKHR(VkDevice handle, VkSwapchainKHR swapchain,
                                                     uint32_t* count, VkImage* images) {
  const Device& device = device_of(handle);
  const Proxies* proxies = proxies_of(device, swapchain);
  if (!proxies) return device.GetSwapchainImagesKHR(handle, swapchain, count, images);
  return answer_enumeration(proxies->size(), count, images,
                            [&](uint32_t index) { images[index] = proxies->image(index); });
}

VKAPI_ATTR VkResult VKAPI_CALL QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
  Device& device = device_of(queue);
  Presenter* presenter = device.presenter(queue);
  return presenter ? guarded([&] { return presenter->present(*info); }) : device.QueuePresentKHR(queue, info);
}

VKAPI_ATTR void VKAPI_CALL SetHdrMetadataEXT(VkDevice handle, uint32_t count,
                                             const VkSwapchainKHR* swapchains,
                                             const VkHdrMetadataEXT* metadata) {
  const Device& device = device_of(handle);
  for (uint32_t index = 0; index < count; ++index) {
    const std::shared_ptr<Swapchain> swapchain = device.swapchains.find(swapchains[index]);
    if (swapchain && swapchain->lift()) {
      swapchain->set_game_metadata(metadata[index]);
    } else if (device.SetHdrMetadataEXT) {
      device.SetHdrMetadataEXT(handle, 1, &swapchains[index], &metadata[index]);
    }
  }
}

VKAPI_ATTR VkResult VKAPI_CALL CreateImage(VkDevice device, const VkImageCreateInfo* info,
                                           Allocator allocator, VkImage* result) {
  return create_image(device_of(device), *info, allocator, result);
}

template <PFN_vkBindImageMemory2 Device::*Next>
VKAPI_ATTR VkResult VKAPI_CALL BindImageMemory2(VkDevice handle, uint32_t count,
                                                const VkBindImageMemoryInfo* infos) {
  const Device& device = device_of(handle);
  return guarded([&] { return bind_images(device, device.*Next, {infos, count}); });
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL GetDeviceProcAddr(VkDevice handle, const char* name);
VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL GetInstanceProcAddr(VkInstance handle, const char* name);

PFN_vkVoidFunction device_hook(const char* name) {
  HDRLIFT_HOOK(GetDeviceProcAddr)
  HDRLIFT_HOOK(DestroyDevice)
  HDRLIFT_HOOK(CreateSwapchainKHR)
  HDRLIFT_HOOK(DestroySwapchainKHR)
  HDRLIFT_HOOK(GetSwapchainImagesKHR)
  HDRLIFT_HOOK(QueuePresentKHR)
  HDRLIFT_HOOK(SetHdrMetadataEXT)
  HDRLIFT_HOOK(CreateImage)
  HDRLIFT_HOOK_AS(BindImageMemory2, BindImageMemory2<&Device::BindImageMemory2>)
  HDRLIFT_HOOK_AS(BindImageMemory2KHR, BindImageMemory2<&Device::BindImageMemory2KHR>)
  return nullptr;
}

PFN_vkVoidFunction instance_hook(const char* name) {
  HDRLIFT_HOOK(DestroyInstance)
  HDRLIFT_HOOK(EnumerateDeviceExtensionProperties)
  const PFN_vkVoidFunction hook = surface_hook(name);
  return hook ? hook : device_hook(name);
}

// A hook is given out only where the layer beneath has the function, so a game sees the same set as before.

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL GetDeviceProcAddr(VkDevice handle, const char* name) {
  const std::shared_ptr<Device> device = handle ? Device::all().find(dispatch_key(handle)) : nullptr;
  if (!device) return nullptr;
  if (device->game_sets_metadata) HDRLIFT_HOOK(SetHdrMetadataEXT)
  if (!device->game_sets_metadata && std::strcmp(name, "vkSetHdrMetadataEXT") == 0) return nullptr;
  const PFN_vkVoidFunction next = device->next_address(handle, name);
  PFN_vkVoidFunction hook = next ? device_hook(name) : nullptr;
  if (next && !hook && device->tracking) hook = Tracking::hook(name);
  return hook ? hook : next;
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL GetInstanceProcAddr(VkInstance handle, const char* name) {
  HDRLIFT_HOOK(GetInstanceProcAddr)
  HDRLIFT_HOOK(CreateInstance)
  HDRLIFT_HOOK(CreateDevice)
  const std::shared_ptr<Instance> instance = handle ? Instance::all().find(dispatch_key(handle)) : nullptr;
  if (!instance) return nullptr;
  const PFN_vkVoidFunction next = instance->next_address(handle, name);
  const PFN_vkVoidFunction hook = next ? instance_hook(name) : nullptr;
  return hook ? hook : next;
}

}  // namespace
}  // namespace hdrlift::layer

extern "C" __attribute__((visibility("default"))) VKAPI_ATTR VkResult VKAPI_CALL
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* pVersionStruct) {
  constexpr uint32_t kVersion = 2;
  if (pVersionStruct->loaderLayerInterfaceVersion < kVersion) return VK_ERROR_INITIALIZATION_FAILED;
  return hdrlift::layer::guarded([&] {
    // The look-ups that follow have no way to report a failure, so their tables are made here.
    hdrlift::layer::Instance::all();
    hdrlift::layer::Device::all();
    pVersionStruct->loaderLayerInterfaceVersion = kVersion;
    pVersionStruct->pfnGetInstanceProcAddr = hdrlift::layer::GetInstanceProcAddr;
    pVersionStruct->pfnGetDeviceProcAddr = hdrlift::layer::GetDeviceProcAddr;
    pVersionStruct->pfnGetPhysicalDeviceProcAddr = nullptr;
    return VK_SUCCESS;
  });
}
