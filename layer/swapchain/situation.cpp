#include "layer/swapchain/situation.hpp"

#include <link.h>

#include <cstring>

#include "layer/hooks/chain.hpp"

namespace hdrlift::layer {
namespace {

// These are newer than the oldest supported headers. They say nothing about the images.
constexpr VkSwapchainCreateFlagsKHR kPresentId2Bit = 0x40;
constexpr VkSwapchainCreateFlagsKHR kPresentWait2Bit = 0x80;
constexpr VkSwapchainCreateFlagsKHR kPresentTimingBit = 0x200;

constexpr VkSwapchainCreateFlagsKHR kKnownFlags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR |
                                                  VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT |
                                                  kPresentId2Bit | kPresentWait2Bit | kPresentTimingBit;

std::string find_obstacle(const Device& device, const VkSwapchainCreateInfoKHR& asked) {
  if (const char* reason = device.given_up) return reason;
  if (asked.flags & VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR)
    return "its frames are protected, so no layer may read them.";
  if (device.has_several_gpus || (asked.flags & VK_SWAPCHAIN_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT_KHR)) {
    return "the game presents from several GPUs. Turn off its multi-GPU option.";
  }
  if (asked.flags & ~kKnownFlags) {
    return strf("its swapchain has flags ({:#x}) that this version of hdrlift does not know.",
                asked.flags & ~kKnownFlags);
  }
  if (asked.presentMode == VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR ||
      asked.presentMode == VK_PRESENT_MODE_SHARED_CONTINUOUS_REFRESH_KHR) {
    return "the game draws straight to the screen, in a shared present mode.";
  }
  if (asked.imageArrayLayers != 1)
    return "its frames have several layers. Turn off the game's stereo option.";
  if (asked.imageExtent.width == 0 || asked.imageExtent.height == 0) return "the window has no size.";
  if (!ChainWithout(asked.pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO).complete()) {
    return "its swapchain has extensions that this version of hdrlift does not know.";
  }
  if (!device.can_compute_for(asked.surface))
    return "none of the game's queues can both present and run compute work.";
  return {};
}

/// Mesa has a driverID for each of its drivers, and gains more. All of them put "Mesa" in driverInfo.
bool is_mesa(const std::optional<VkPhysicalDeviceDriverProperties>& driver) {
  return driver && std::string_view(driver->driverInfo).find("Mesa") != std::string_view::npos;
}

Launch launch_route() {
  const std::string route = environment("HDRLIFT_ROUTE").value_or("");
  if (route == "wayland") return Launch::wayland;
  if (route == "gamescope") return Launch::gamescope;
  return route == "untouched" ? Launch::untouched : Launch::by_hand;
}

bool is_loaded(const char* part_of_name) {
  const auto matches = [](dl_phdr_info* module, size_t, void* part) {
    return module->dlpi_name && std::strstr(module->dlpi_name, *static_cast<const char**>(part)) ? 1 : 0;
  };
  return dl_iterate_phdr(matches, static_cast<void*>(&part_of_name)) != 0;
}

Gamescope find_gamescope(const Instance& instance, Platform platform) {
  if (!in_gamescope()) return Gamescope::outside;
  if (!is_loaded("gamescope_wsi")) return Gamescope::layer_missing;
  // For each X11 window, its layer makes a Wayland surface and an X11 one in the layers beneath.
  return platform == Platform::wayland && instance.has_made_x11_surface ? Gamescope::layer_above
                                                                        : Gamescope::layer_beneath;
}

Alpha alpha_of(VkCompositeAlphaFlagBitsKHR asked) {
  if (asked == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR) return Alpha::opaque;
  // gamescope shows a game's colours as they are, whatever it has left in alpha. Wayland and X11 premultiply.
  return asked == VK_COMPOSITE_ALPHA_POST_MULTIPLIED_BIT_KHR || in_gamescope() ? Alpha::straight
                                                                               : Alpha::premultiplied;
}

}  // namespace

Situation examine(const Device& device, const VkSwapchainCreateInfoKHR& asked, const Surface& surface) {
  const Instance& instance = *device.instance;
  const vk::Gpu& gpu = *device.gpu;
  Situation situation{
      .asked = {asked.imageFormat, asked.imageColorSpace},
      .size = {asked.imageExtent.width, asked.imageExtent.height},
      .alpha = alpha_of(asked.compositeAlpha),
      .engine = instance.engine,
      .is_wine = instance.engine == Engine::direct3d ||
                 device.session->program().filename().string().starts_with("wine"),
      .game_knows_hdr = device.game_sets_metadata,
      .launch = launch_route(),
      .is_mesa = is_mesa(instance.driver_properties(gpu.physical)),
      .obstacle = find_obstacle(device, asked),
  };
  surface.examine(situation);
  situation.gamescope = find_gamescope(instance, situation.platform);
  VkSurfaceCapabilitiesKHR capabilities{};
  vk::check(instance.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, asked.surface, &capabilities),
            "vkGetPhysicalDeviceSurfaceCapabilitiesKHR");
  bool listed = false;
  for (const VkSurfaceFormatKHR format : instance.driver_formats(gpu.physical, asked.surface)) {
    situation.offers.push_back({format, find_route(gpu, format.format, capabilities.supportedUsageFlags)});
    listed |= same(format, situation.asked);
  }
  situation.layer_offered = !listed && may_be_layer_offered(instance, asked);
  return situation;
}

bool may_be_layer_offered(const Instance& instance, const VkSwapchainCreateInfoKHR& asked) {
  const auto formats = layer_formats();
  return instance.offers_hdr && std::any_of(formats.begin(), formats.end(), [&](VkSurfaceFormatKHR format) {
           return same(format, {asked.imageFormat, asked.imageColorSpace});
         });
}

}  // namespace hdrlift::layer
