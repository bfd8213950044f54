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
                                   std::make_shared<Surface>(info->display, info->surface), info, allocator,
                                   result);
  });
}

/// The create info for XCB and for Xlib, whose own declarations would need the X11 headers.
template <typename WindowId>
struct X11SurfaceInfo {
  VkStructureType type;
  const void* next;
  VkFlags flags;
  void* connection;
  WindowId window;
};

template <CreateSurface Instance::*Next, typename WindowId>
VKAPI_ATTR VkResult VKAPI_CALL CreateX11Surface(VkInstance handle, const X11SurfaceInfo<WindowId>* info,
                                                Allocator allocator, VkSurfaceKHR* result) {
  return guarded([&] {
    Instance& instance = instance_of(handle);
    instance.has_made_x11_surface = true;
    const bool on_wayland = environment("WAYLAND_DISPLAY") || environment("XDG_SESSION_TYPE") == "wayland";
    auto surface = std::make_shared<Surface>(on_wayland ? Platform::xwayland : Platform::x11,
                                             static_cast<uint32_t>(info->window));
    return instance.create_surface(instance.*Next, std::move(surface), info, allocator, result);
  });
}

constexpr auto kCreateXcbSurface = CreateX11Surface<&Instance::CreateXcbSurfaceKHR, uint32_t>;
constexpr auto kCreateXlibSurface = CreateX11Surface<&Instance::CreateXlibSurfaceKHR, unsigned long>;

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
  HDRLIFT_HOOK_AS(CreateXcbSurfaceKHR, kCreateXcbSurface)
  HDRLIFT_HOOK_AS(CreateXlibSurfaceKHR, kCreateXlibSurface)
  HDRLIFT_HOOK(DestroySurfaceKHR)
  HDRLIFT_HOOK(GetPhysicalDeviceSurfaceFormatsKHR)
  HDRLIFT_HOOK(GetPhysicalDeviceSurfaceFormats2KHR)
  return nullptr;
}

}  // namespace hdrlift::layer
