#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

namespace hdrlift {

/// Someone else's image, which one frame's compute passes may sample: a 2D view of one level and one layer.
struct GuestImage {
  VkImageView view{};
  VkImageLayout layout{};
  VkFormat format{};
  /// Never 0, and never the same for two views, although a driver may reuse a handle.
  uint64_t serial = 0;
};

inline constexpr size_t kMostGuests = 5;

}  // namespace hdrlift
