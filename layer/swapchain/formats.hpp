#pragma once

#include <vulkan/vulkan_core.h>

#include <optional>
#include <string>

#include "core/render/signal.hpp"

/// What a swapchain's format and colour space mean.
namespace hdrlift::layer {

/// The format that reads the same bytes without decoding sRGB.
VkFormat raw_format(VkFormat format);
/// Such as "B8G8R8A8_SRGB, sRGB".
std::string describe(VkSurfaceFormatKHR format);
/// The signal in a game's frames, without their size. Nothing when there is no telling.
std::optional<Source> source_of(VkSurfaceFormatKHR format, bool is_zink);

inline bool same(VkSurfaceFormatKHR first, VkSurfaceFormatKHR second) {
  return first.format == second.format && first.colorSpace == second.colorSpace;
}

}  // namespace hdrlift::layer
