#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>

#include "core/image/image.hpp"

/// Between images and the tightly packed texels of the formats that swapchains have. Values are taken as
/// they are stored, so an _SRGB format gives the same as its _UNORM twin. Any other format is an Error.
namespace hdrlift {

size_t texel_bytes(VkFormat format);
/// Alpha is written as 1.
void pack_texels(const Image& image, VkFormat format, std::byte* texels);
Image unpack_texels(const std::byte* texels, VkFormat format, Extent size);

}  // namespace hdrlift
