#pragma once

#include "layer/hooks/device.hpp"

namespace hdrlift::layer {

/// Finds out all that decide() needs to know of a swapchain that the game wants. Throws Error.
Situation examine(const Device& device, const VkSwapchainCreateInfoKHR& asked, const Surface& surface);

/// Whether the game may have its format from the layer's list, and not from the driver's.
bool may_be_layer_offered(const Instance& instance, const VkSwapchainCreateInfoKHR& asked);

}  // namespace hdrlift::layer
