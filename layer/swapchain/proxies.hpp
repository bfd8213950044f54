#pragma once

#include <span>

#include "core/gpu/memory.hpp"

namespace hdrlift::layer {

class Device;

/// The images that a game draws into in place of a swapchain's own. They never change, so any thread may use
/// them.
class Proxies {
 public:
  /// `asked` is the game's own create info. Throws Error.
  Proxies(const Device& device, const VkSwapchainCreateInfoKHR& asked, size_t count);
  Proxies(const Proxies&) = delete;

  size_t size() const { return images_.size(); }
  VkImage image(size_t index) const { return images_[index].image.get(); }
  std::vector<VkImage> images() const;
  VkDeviceMemory memory(size_t index) const { return images_[index].memory.get(); }
  /// An image made with this holds the same texels as a proxy whose memory it is bound to.
  const VkImageCreateInfo& create_info() const { return info_; }
  /// Whether the game has since begun to alias swapchain images, and these cannot bear that.
  bool must_be_remade(const Device& device) const;

 private:
  std::vector<VkFormat> view_formats_;
  std::vector<uint32_t> families_;
  VkImageFormatListCreateInfo format_list_{};
  VkImageCreateInfo info_{};
  std::vector<vk::BoundImage> images_;
};

/// Null for a swapchain that is left alone.
const Proxies* proxies_of(const Device& device, VkSwapchainKHR handle);

/// vkCreateImage and vkBindImageMemory2, for games that bind images of their own to a swapchain's memory.
VkResult create_image(Device& device, const VkImageCreateInfo& info, const VkAllocationCallbacks* allocator,
                      VkImage* result) noexcept;
VkResult bind_images(const Device& device, PFN_vkBindImageMemory2 next,
                     std::span<const VkBindImageMemoryInfo> infos);

}  // namespace hdrlift::layer
