#pragma once

#include "core/render/expand/scene/supply.hpp"
#include "layer/tracking/copies.hpp"

namespace hdrlift::tracking {

/// The part of an image that a write covered.
struct Drawn {
  /// Empty for all of it.
  Region region;
  /// A viewport or a copy said so. A clear covers more than the game means to use.
  bool certain = false;
};

/// The smallest region that holds both. An empty one counts for nothing.
inline Region united(const Region& first, const Region& second) {
  if (first.size.pixels() == 0) return second;
  if (second.size.pixels() == 0) return first;
  const uint32_t left = std::min(first.left, second.left);
  const uint32_t top = std::min(first.top, second.top);
  return {left,
          top,
          {std::max(first.left + first.size.width, second.left + second.size.width) - left,
           std::max(first.top + first.size.height, second.top + second.size.height) - top}};
}

inline bool has_first_layer(const VkImageSubresourceRange& range) {
  return range.baseMipLevel == 0 && range.baseArrayLayer == 0;
}

inline bool is_for_sampling(VkImageLayout layout) {
  return layout == VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL || layout == VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL;
}

inline bool is_for_reading(VkImageLayout layout) {
  return is_for_sampling(layout) || layout == VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
}

/// What one command does to the first level and layer of one image. It names the image by its handle, so that
/// a command buffer owns nothing of the game's. The effects happen in the order in which they are listed.
struct Step {
  enum Effect : uint8_t {
    /// What the image held is lost.
    discards = 1,
    writes = 2,
    /// It comes from another queue family, as it was.
    arrives = 4,
    reads = 8,
    /// Shaders may write it from here on.
    opens = 16,
    /// It stays in its layout, whatever `layout` says: Vulkan ignores a barrier's layouts when they are
    /// equal.
    stays = 32,
  };

  /// Null for a barrier on all memory, which only `writes` and `reads`.
  VkImage image{};
  /// The layout that it is left in. UNDEFINED when that is not known.
  VkImageLayout layout{};
  uint8_t effects = 0;
  Drawn drawn;
  Site site;
  /// The copy that was recorded at the site.
  std::shared_ptr<Copy> copy;
};

}  // namespace hdrlift::tracking
