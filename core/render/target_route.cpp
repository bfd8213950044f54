#include "core/render/target_route.hpp"

namespace hdrlift {

std::optional<TargetRoute> find_route(const vk::Gpu& gpu, VkFormat format, VkImageUsageFlags allowed) {
  // Every device can store to these three `stored_format`s.
  TargetRoute copy{.format = format, .copied = true, .stored_format = VK_FORMAT_R8G8B8A8_UNORM};
  switch (format) {
    case VK_FORMAT_B8G8R8A8_UNORM:
    case VK_FORMAT_B8G8R8A8_SRGB: copy.swap_red_blue = true; [[fallthrough]];
    case VK_FORMAT_R8G8B8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_SRGB: copy.bits = 8; break;
    case VK_FORMAT_A2R10G10B10_UNORM_PACK32: copy.swap_red_blue = true; [[fallthrough]];
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32:
      copy.bits = 10;
      copy.packed = true;
      break;
    case VK_FORMAT_R16G16B16A16_SFLOAT:
    case VK_FORMAT_R32G32B32A32_SFLOAT: copy.stored_format = format; break;
    default: return std::nullopt;
  }
  // SPIR-V has no name for the formats that put blue first, or for the sRGB ones.
  const bool nameable = !copy.swap_red_blue && format != VK_FORMAT_R8G8B8A8_SRGB;
  if (nameable && (allowed & VK_IMAGE_USAGE_STORAGE_BIT) &&
      gpu.supports(format, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT)) {
    return TargetRoute{.format = format, .bits = copy.bits, .stored_format = format};
  }
  if (allowed & VK_IMAGE_USAGE_TRANSFER_DST_BIT) return copy;
  return std::nullopt;
}

}  // namespace hdrlift
