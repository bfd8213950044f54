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
/// In each channel. Zero for a format that hdrlift cannot read.
int bits_of(VkFormat format);
/// The signal in frames of this format, without their size, taking pass-through for SDR. Nothing when hdrlift
/// cannot read it.
std::optional<Source> source_of(VkSurfaceFormatKHR format);

inline bool same(VkSurfaceFormatKHR first, VkSurfaceFormatKHR second) {
  return first.format == second.format && first.colorSpace == second.colorSpace;
}

}  // namespace hdrlift::layer
