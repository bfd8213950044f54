#pragma once

#include "layer/tracking/image.hpp"

/// Which of the game's images are followed, and the one usage that the layer may add to them.
namespace hdrlift::tracking {

/// Direct3D layers make a typeless image in such a format. Its first view in a scene format says what it
/// holds.
bool is_typeless(VkFormat format, VkImageCreateFlags flags);

/// Null for an image that cannot hold a scene. The caller fills in the handle.
std::shared_ptr<GameImage> describe_image(const VkImageCreateInfo& info);

/// Remakes `image` as a copy source, if it is none yet and the game cannot tell the difference: the format
/// must allow it, and the memory requirements must stay the same. The device must not have imageless
/// framebuffers, which repeat each image's usage.
void make_copy_source(const vk::Gpu& gpu, const VkImageCreateInfo& info,
                      const VkAllocationCallbacks* allocator, GameImage& image) noexcept;

}  // namespace hdrlift::tracking
