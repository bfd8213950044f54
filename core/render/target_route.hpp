#pragma once

#include <optional>

#include "core/gpu/gpu.hpp"

namespace hdrlift {

/// How a shader's values get into an image of some format.
struct TargetRoute {
  VkFormat format = VK_FORMAT_UNDEFINED;
  /// Bits in each channel, or 0 for floating point.
  int bits = 0;
  /// When true, shaders write a band of `stored_format`, whose bytes are then copied into the image.
  bool copied = false;
  VkFormat stored_format = VK_FORMAT_UNDEFINED;
  bool swap_red_blue = false;
  /// Three 10-bit channels go into the four bytes of an 8-bit texel.
  bool packed = false;

  VkImageUsageFlags usage() const {
    return copied ? VK_IMAGE_USAGE_TRANSFER_DST_BIT : VK_IMAGE_USAGE_STORAGE_BIT;
  }
};

/// The cheapest route to `format` that the usages in `allowed` permit, if there is one.
std::optional<TargetRoute> find_route(const vk::Gpu& gpu, VkFormat format, VkImageUsageFlags allowed);

}  // namespace hdrlift
