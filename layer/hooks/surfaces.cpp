#include "layer/hooks/surfaces.hpp"

#include "layer/hooks/boundary.hpp"
#include "layer/hooks/instance.hpp"
// clang-format off
#include <vulkan/vulkan_wayland.h>
// clang-format on

namespace hdrlift::layer {
namespace {

VKAPI_ATTR VkResult VKAPI_CALL CreateWaylandSurfaceKHR(VkInstance handle,
                                                       const VkWaylandSurfaceCreateInfoKHR* info,
                                                       Allocator allocator, VkSurfaceKHR* result) {
  return guarded([&] {
    Instance& instance = instance_of(handle);
    return instance.create_surface(instance.CreateWaylandSurfaceKHR,
                                   std::make_shared<Surface>(Platform::wayland, info->display, info->surface),
                                   info, allocator, result);
  });
}

template <CreateSurface Instance::*Next>
VKAPI_ATTR VkResult VKAPI_CALL CreateX11Surface(VkInstance handle, const void* info, Allocator allocator,
                                                VkSurfaceKHR* result) {
  return guarded([&] {
    Instance& instance = instance_of(handle);
    const bool on_wayland = environment("WAYLAND_DISPLAY") || environment("XDG_SESSION_TYPE") == "wayland";
    return instance.create_surface(instance.*Next,
                                   std::make_shared<Surface>(on_wayland ? Platform::xwayland : Platform::x11),
                                   info, allocator, result);
  });
}

VKAPI_ATTR void VKAPI_CALL DestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface, Allocator allocator) {
  instance_of(instance).destroy_surface(surface, allocator);
}

VKAPI_ATTR VkResult VKAPI_CALL GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice device,
                                                                  VkSurfaceKHR surface, uint32_t* count,
                                                                  VkSurfaceFormatKHR* formats) {
  return guarded([&] { return instance_of(device).list_formats(device, surface, count, formats); });
}

VKAPI_ATTR VkResult VKAPI_CALL
GetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice device, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                    uint32_t* count, VkSurfaceFormat2KHR* formats) {
  return guarded([&] { return instance_of(device).list_formats2(device, info, count, formats); });
}

}  // namespace

PFN_vkVoidFunction surface_hook(const char* name) {
  HDRLIFT_HOOK(CreateWaylandSurfaceKHR)
  HDRLIFT_HOOK_AS(CreateXcbSurfaceKHR, CreateX11Surface<&Instance::CreateXcbSurfaceKHR>)
  HDRLIFT_HOOK_AS(CreateXlibSurfaceKHR, CreateX11Surface<&Instance::CreateXlibSurfaceKHR>)
  HDRLIFT_HOOK(DestroySurfaceKHR)
  HDRLIFT_HOOK(GetPhysicalDeviceSurfaceFormatsKHR)
  HDRLIFT_HOOK(GetPhysicalDeviceSurfaceFormats2KHR)
  return nullptr;
}

}  // namespace hdrlift::layer
