#pragma once

#include <optional>

#include "core/gpu/commands.hpp"
#include "core/gpu/memory.hpp"

/// The parts of a game's renderer. Each write fills an image with a colour that names its frame and its tag.
namespace hdrlift::test {

inline constexpr Extent kSize{32, 24};
inline constexpr VkFormat kHalf = VK_FORMAT_R16G16B16A16_SFLOAT;
inline constexpr VkImageUsageFlags kTargetUsage =
    VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
    VK_IMAGE_USAGE_TRANSFER_DST_BIT;
inline constexpr VkImageLayout kAttached = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
inline constexpr VkImageLayout kSampled = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
inline constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
inline constexpr VkImageLayout kSource = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
inline constexpr VkImageLayout kDestination = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;

/// Every float format holds it exactly.
VkClearColorValue colour_of(int frame, int tag);

/// The usual description of a render target.
VkImageCreateInfo target_info(VkFormat format = kHalf, VkImageUsageFlags usage = kTargetUsage);

/// An image, with a view of its first layer. `layout` follows the commands in the order of recording.
struct Texture {
  /// With `shared`, it lies at the start of that memory.
  explicit Texture(const vk::Gpu& gpu, const VkImageCreateInfo& made = target_info(),
                   VkDeviceMemory shared = {}, VkFormat viewed = {});

  VkImageCreateInfo info;
  vk::Memory memory;
  vk::Image image;
  vk::ImageView view;
  VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;
};

vk::Memory allocate_memory(const vk::Gpu& gpu, VkDeviceSize size = 1 << 16, const void* chain = nullptr);

/// What a game would name in a barrier for an image in this layout.
vk::Scope scope_of(VkImageLayout layout);

struct Pass {
  VkAttachmentLoadOp load = VK_ATTACHMENT_LOAD_OP_CLEAR;
  VkAttachmentStoreOp store = VK_ATTACHMENT_STORE_OP_STORE;
  VkRenderingFlags flags = 0;
  Texture* resolved = nullptr;
  std::optional<VkViewport> viewport;
  std::optional<VkRect2D> area;
  VkCommandBuffer secondary = nullptr;
};

/// Records into a command buffer that has begun.
struct Recorder {
  /// The barrier that takes the texture to `layout`, which this then counts as done.
  static VkImageMemoryBarrier barrier(Texture& texture, VkImageLayout layout, bool discard = false);
  static VkImageMemoryBarrier2 barrier2(Texture& texture, VkImageLayout layout);
  void move(Texture& texture, VkImageLayout layout, bool discard = false) const;
  void everything() const;

  /// With dynamic rendering, and the texture in its layout.
  void render(const Texture& texture, int tag, const Pass& pass = {}) const;
  /// The same, with the barriers before and after that make it ready to sample.
  void draw(Texture& texture, int tag, const Pass& pass = {}) const;
  void clear(Texture& texture, int tag) const;
  /// Fills a swapchain image from the texture, or with grey, and makes it ready to present.
  void finish(VkImage window, Texture* texture = nullptr) const;

  VkCommandBuffer buffer;
  int frame;
};

}  // namespace hdrlift::test
