#pragma once

#include <vulkan/vulkan_core.h>

#include "layer/hooks/loader_link.hpp"
#include "layer/hooks/registry.hpp"
#include "layer/session/session.hpp"
#include "layer/swapchain/surface.hpp"

// clang-format off
#define HDRLIFT_INSTANCE_FUNCTIONS(X)                                                                         \
  X(DestroyInstance) X(DestroySurfaceKHR) X(EnumerateDeviceExtensionProperties)                               \
  X(GetPhysicalDeviceImageFormatProperties) X(GetPhysicalDeviceSurfaceCapabilitiesKHR)                        \
  X(GetPhysicalDeviceSurfaceFormatsKHR) X(GetPhysicalDeviceSurfaceFormats2KHR)                                \
  X(GetPhysicalDeviceSurfaceSupportKHR)
// clang-format on

namespace hdrlift::layer {

/// The shape of every vkCreate...SurfaceKHR. Naming their structs would need the X11 headers.
using CreateSurface = VkResult(VKAPI_PTR*)(VkInstance, const void*, const VkAllocationCallbacks*,
                                           VkSurfaceKHR*);

/// A game's instance, with the functions of the layer beneath. Any thread may use it.
struct Instance {
  /// Finds the instance of a VkInstance or a VkPhysicalDevice by its dispatch_key().
  static Registry<const void*, Instance>& all();
  static VkResult create(const VkInstanceCreateInfo& info, const VkAllocationCallbacks* allocator,
                         VkInstance* result);
  static void destroy(VkInstance instance, const VkAllocationCallbacks* allocator) noexcept;

  VkResult create_surface(CreateSurface next, std::shared_ptr<Surface> surface, const void* info,
                          const VkAllocationCallbacks* allocator, VkSurfaceKHR* result);
  void destroy_surface(VkSurfaceKHR surface, const VkAllocationCallbacks* allocator) noexcept;
  /// Also for a kind of surface whose creation the layer does not see.
  std::shared_ptr<Surface> surface_for(VkSurfaceKHR surface);

  std::vector<VkSurfaceFormatKHR> driver_formats(VkPhysicalDevice device, VkSurfaceKHR surface) const;
  std::vector<VkExtensionProperties> driver_extensions(VkPhysicalDevice device) const;
  /// Nothing for a driver that is too old to say who it is.
  std::optional<VkPhysicalDeviceDriverProperties> driver_properties(VkPhysicalDevice device) const;

  /// The driver's answers, without what only the layer's extensions brought, and with what the layer offers.
  VkResult list_formats(VkPhysicalDevice device, VkSurfaceKHR surface, uint32_t* count,
                        VkSurfaceFormatKHR* formats) const;
  VkResult list_formats2(VkPhysicalDevice device, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                         uint32_t* count, VkSurfaceFormat2KHR* formats) const;
  VkResult list_extensions(VkPhysicalDevice device, const char* layer, uint32_t* count,
                           VkExtensionProperties* extensions) const;

  VkInstance handle = nullptr;
  PFN_vkGetInstanceProcAddr next_address = nullptr;
  HDRLIFT_INSTANCE_FUNCTIONS(HDRLIFT_DECLARE_FUNCTION)
  /// From Vulkan 1.1, or from the extension that the layer enables for a 1.0 game. Null without either.
  PFN_vkGetPhysicalDeviceProperties2 GetPhysicalDeviceProperties2 = nullptr;
  CreateSurface CreateWaylandSurfaceKHR = nullptr;
  CreateSurface CreateXcbSurfaceKHR = nullptr;
  CreateSurface CreateXlibSurfaceKHR = nullptr;

  std::shared_ptr<Session> session;
  uint32_t api_version = VK_API_VERSION_1_0;
  Engine engine = Engine::other;
  std::atomic<bool> has_made_x11_surface = false;
  /// The layer enabled VK_EXT_swapchain_colorspace, so the game does not expect its colour spaces.
  bool hides_color_spaces = false;
  /// tonemap.offer_hdr, as it was when the instance was made.
  bool offers_hdr = false;
  Registry<VkSurfaceKHR, Surface> surfaces;
};

/// For a VkInstance or a VkPhysicalDevice that the layer knows.
template <typename Handle>
Instance& instance_of(Handle handle) {
  return *Instance::all().find(dispatch_key(handle));
}

}  // namespace hdrlift::layer
