#include "layer/swapchain/proxies.hpp"

#include "layer/hooks/chain.hpp"
#include "layer/hooks/device.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace hdrlift::layer {

const Proxies* proxies_of(const Device& device, VkSwapchainKHR handle) {
  const std::shared_ptr<Swapchain> swapchain = device.swapchains.find(handle);
  return swapchain && swapchain->lift() ? &swapchain->lift()->proxies() : nullptr;
}

Proxies::Proxies(const Device& device, const VkSwapchainCreateInfoKHR& asked, size_t count)
    : view_formats_{asked.imageFormat},
      info_(vk::image_info(asked.imageFormat, {asked.imageExtent.width, asked.imageExtent.height},
                           asked.imageUsage | VK_IMAGE_USAGE_SAMPLED_BIT)) {
  if (asked.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) {
    info_.flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    const auto* list = find_in_chain<VkImageFormatListCreateInfo>(
        asked.pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO);
    if (list) view_formats_.assign(list->pViewFormats, list->pViewFormats + list->viewFormatCount);
  }
  // The passes read the bytes as they are, so that _SRGB and _UNORM give the same picture.
  const VkFormat raw = raw_format(asked.imageFormat);
  if (raw != asked.imageFormat) info_.flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
  if (std::find(view_formats_.begin(), view_formats_.end(), raw) == view_formats_.end())
    view_formats_.push_back(raw);
  // With the list, drivers keep compressing a mutable image.
  if ((info_.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) && device.has_format_lists) {
    format_list_ = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO,
                    .viewFormatCount = static_cast<uint32_t>(view_formats_.size()),
                    .pViewFormats = view_formats_.data()};
    info_.pNext = &format_list_;
  }
  // Two images share their contents only if both have this flag. Intel's driver does not compress such an
  // image, so there it waits until a game needs it, which then has to make its swapchain again.
  constexpr uint32_t kIntel = 0x8086;
  if (device.aliases_swapchains || (device.has_aliasing && device.gpu->properties.vendorID != kIntel))
    info_.flags |= VK_IMAGE_CREATE_ALIAS_BIT;
  if (asked.imageSharingMode == VK_SHARING_MODE_CONCURRENT) {
    families_.assign(asked.pQueueFamilyIndices, asked.pQueueFamilyIndices + asked.queueFamilyIndexCount);
    info_.sharingMode = VK_SHARING_MODE_CONCURRENT;
    info_.queueFamilyIndexCount = asked.queueFamilyIndexCount;
    info_.pQueueFamilyIndices = families_.data();
  }

  // With extended usage, the raw format is the one that has to support every usage.
  const bool extended = info_.flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
  VkImageFormatProperties limits{};
  const VkResult supported = device.instance->GetPhysicalDeviceImageFormatProperties(
      device.gpu->physical, extended ? raw : info_.format, info_.imageType, info_.tiling, info_.usage,
      info_.flags, &limits);
  if (supported != VK_SUCCESS || info_.extent.width > limits.maxExtent.width ||
      info_.extent.height > limits.maxExtent.height) {
    throw Error("the driver cannot make images of the game's format, size and usage");
  }
  images_.reserve(count);
  while (images_.size() < count) images_.emplace_back(*device.gpu, info_);
}

std::vector<VkImage> Proxies::images() const {
  std::vector<VkImage> handles;
  handles.reserve(size());
  for (const vk::BoundImage& proxy : images_) handles.push_back(proxy.image.get());
  return handles;
}

bool Proxies::must_be_remade(const Device& device) const {
  return device.aliases_swapchains && !(info_.flags & VK_IMAGE_CREATE_ALIAS_BIT);
}

VkResult create_image(Device& device, const VkImageCreateInfo& info, const VkAllocationCallbacks* allocator,
                      VkImage* result) noexcept {
  const auto* bound = find_in_chain<VkImageSwapchainCreateInfoKHR>(
      info.pNext, VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR);
  const Proxies* proxies = bound ? proxies_of(device, bound->swapchain) : nullptr;
  if (proxies) device.aliases_swapchains = true;
  const VkResult status = device.gpu->CreateImage(
      device.gpu->device, proxies ? &proxies->create_info() : &info, allocator, result);
  if (status == VK_SUCCESS && device.tracking && !(bound && bound->swapchain))
    *result = device.tracking->add_image(*result, info, allocator);
  return status;
}

VkResult bind_images(const Device& device, PFN_vkBindImageMemory2 next,
                     std::span<const VkBindImageMemoryInfo> infos) {
  constexpr VkStructureType kType = VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR;
  std::vector<VkBindImageMemoryInfo> changed;
  std::list<ChainWithout> chains;
  for (size_t index = 0; index < infos.size(); ++index) {
    const auto* bound = find_in_chain<VkBindImageMemorySwapchainInfoKHR>(infos[index].pNext, kType);
    const Proxies* proxies = bound ? proxies_of(device, bound->swapchain) : nullptr;
    if (!proxies) continue;
    if (changed.empty()) changed.assign(infos.begin(), infos.end());
    const ChainWithout& chain = chains.emplace_back(infos[index].pNext, kType);
    changed[index].pNext = chain.complete() ? chain.get() : nullptr;
    changed[index].memory = proxies->memory(bound->imageIndex);
    changed[index].memoryOffset = 0;
  }
  const VkResult status = next(device.gpu->device, static_cast<uint32_t>(infos.size()),
                               changed.empty() ? infos.data() : changed.data());
  if (status != VK_SUCCESS || !device.tracking) return status;
  for (const VkBindImageMemoryInfo& info : infos) {
    const bool by_plane =
        find_in_chain<VkBaseInStructure>(info.pNext, VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO);
    if (info.memory) device.tracking->bind_image(info.image, info.memory, info.memoryOffset, by_plane);
  }
  return status;
}

}  // namespace hdrlift::layer
