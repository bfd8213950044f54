#pragma once

#include <cstddef>

#include "core/gpu/gpu.hpp"
#include "core/image/image.hpp"

namespace hdrlift::vk {

inline constexpr VkImageSubresourceRange kWholeImage{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
inline constexpr VkImageSubresourceLayers kFirstLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

/// An image with memory of its own. The allocation is not a dedicated one, so other images may alias it.
struct BoundImage {
  BoundImage() = default;
  BoundImage(const Gpu& gpu, const VkImageCreateInfo& info);

  Memory memory;
  Image image;
  VkDeviceSize bytes = 0;
};

/// Who reads and writes a buffer, which decides its kind of memory.
enum class Traffic { device_only, upload, download };

/// A buffer with memory of its own. Unless it is `device_only`, it is coherent and stays mapped at `data`.
struct BoundBuffer {
  BoundBuffer() = default;
  BoundBuffer(const Gpu& gpu, VkDeviceSize size, VkBufferUsageFlags usage, Traffic traffic);

  Memory memory;
  Buffer buffer;
  VkDeviceSize bytes = 0;
  std::byte* data = nullptr;
};

/// An optimally tiled image of one level. A `depth` above 1 makes it 3D.
VkImageCreateInfo image_info(VkFormat format, Extent size, VkImageUsageFlags usage, uint32_t depth = 1);
/// `next` extends the view's create info.
ImageView make_view(const Gpu& gpu, VkImage image, VkFormat format,
                    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D, const void* next = nullptr);

}  // namespace hdrlift::vk
