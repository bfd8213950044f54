#pragma once

#include "layer/hooks/device.hpp"

/// How a swapchain begins and ends. Whatever fails in the layer, the game gets the swapchain that it asked
/// for.
namespace hdrlift::layer {

/// vkCreateSwapchainKHR. It adds a Swapchain to `device.swapchains`, also for one that is left alone.
VkResult create_swapchain(Device& device, const VkSwapchainCreateInfoKHR& asked,
                          const VkAllocationCallbacks* allocator, VkSwapchainKHR* result);
void destroy_swapchain(Device& device, VkSwapchainKHR handle,
                       const VkAllocationCallbacks* allocator) noexcept;

}  // namespace hdrlift::layer
